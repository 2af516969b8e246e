"""The notices for a folder's images that were not read."""

from mact_cli.commands.display import print_notice

_MOST_NAMED = 3


def print_unread(notices: list[str]) -> None:
    """Files with the same cause, such as a missing decoder, share a line."""
    files: dict[str, list[str]] = {}
    for notice in notices:
        start, _, cause = notice.rpartition(": ")
        files.setdefault(cause, []).append(start)
    for cause, starts in files.items():
        if len(starts) > _MOST_NAMED:
            starts = [f"{starts[0]} and {len(starts) - 1:,} more"]
        for start in starts:
            print_notice(f"{start}: {cause}")
