"""`mact export`."""

from typing import Any

import click

from mact_cli.commands.display import print_json, print_labelled, print_line, print_notice
from mact_cli.commands.figures import tidying_text
from mact_cli.commands.options import TableCommand
from mact_cli.options import opt

EXAMPLES = """\b
Examples:
  mact export --rgb bt2020 --to-rgb srgb --max-error 2 -o bt2020_to_srgb.cube
  mact export --rgb bt2100-pq --tone-map reference-white -o hdr_to_sdr.glsl
  mact export --space lab -o lab.h
  mact export --from oklch --space rgb --name rgb_from_oklch -o oklch.wgsl
"""


@click.command("export", cls=TableCommand, epilog=EXAMPLES)
def command(**options: Any) -> None:
    """Write a conversion for another program, with its worst error.

    The ending of -o says what to write: a .cube table, a C header (.h), or a function for a shader
    (.glsl or .wgsl).
    """
    from mact_cli.commands.side_files import claim_side_files
    from mact_cli.export.job import ExportJob

    job = ExportJob(options)
    report = job.run(claim_side_files(job.request.given)[opt.EXPORT_OUTPUT.name])
    if job.request.json:
        print_json(report)
    else:
        _print_report(report)
    for notice in job.notices(report):
        print_notice(notice)


def _print_report(report: dict[str, Any]) -> None:
    error = f"at most {report['error_bound']:g} {report['measure']} ({report['bound_kind']})"
    if tidied := report["profile_error"]:
        error += f"; {tidying_text(tidied)}"
    print_line(f"{report['from']} to {report['to']} -> {report['output']}")
    print_labelled([("domain", report["domain"]), ("method", report["method"]), ("error", error)])
