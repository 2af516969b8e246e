from typing import NamedTuple

import pytest


class Backend(NamedTuple):
    name: str
    device: str = "cpu"

    def tensor(self, array, requires_grad=False):
        import torch

        return torch.tensor(array, device=self.device, requires_grad=requires_grad)


@pytest.fixture
def cuda_on_host(host_gpu, monkeypatch):
    """Sends CPU tensors down the path of CUDA's, to the stand-in driver."""
    from mact_cli.torch import on_cuda, operators

    monkeypatch.setattr(operators, "backend_for", lambda device: on_cuda)
    monkeypatch.setattr(on_cuda, "queue_of", lambda device: (0, host_gpu.stream(0)))
    return host_gpu


@pytest.fixture(params=["c", "operations", "cuda"])
def backend(request, monkeypatch):
    """The CUDA kernels run on a GPU if there is one, and otherwise on the host."""
    import torch

    from mact_cli.torch import by_operations, on_cpu, operators

    if request.param == "c" and not on_cpu.is_available():
        pytest.skip("no C core")
    if request.param == "operations":
        monkeypatch.setattr(operators, "backend_for", lambda device: by_operations)
    if request.param == "cuda":
        if torch.cuda.is_available():
            return Backend("cuda", "cuda")
        request.getfixturevalue("cuda_on_host")
    return Backend(request.param)
