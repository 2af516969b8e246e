"""As much of CuPy's interface as mact uses, over NumPy's memory. Like CuPy, it will not pass for
a NumPy array, and it computes only on the current device."""

from types import ModuleType, SimpleNamespace

import numpy as np

current = [0]


class Device:
    def __init__(self, number):
        self.id = number

    def __enter__(self):
        current.append(self.id)

    def __exit__(self, *_):
        current.pop()


class ndarray:
    def __init__(self, host, device=None):
        self.host, self.device = host, device or Device(current[-1])
        self.data = SimpleNamespace(ptr=host.ctypes.data)
        for name in ("shape", "strides", "dtype", "itemsize", "ndim", "size"):
            setattr(self, name, getattr(host, name))

    def __array__(self, *_, **__):
        raise TypeError("Implicit conversion to a NumPy array is not allowed.")

    def __array_function__(self, function, types, arguments, keywords):
        return moveaxis(*arguments, **keywords) if function is np.moveaxis else NotImplemented

    def __getitem__(self, index):
        return ndarray(self.host[index], self.device)

    def __setitem__(self, index, values):
        self.host[index] = _here(values)

    def get(self):
        return self.host


def _here(value):
    assert not isinstance(value, np.ndarray)
    if not isinstance(value, ndarray):
        return value
    assert value.device.id == current[-1]
    return value.host


def _computed(function):
    return lambda *arguments: ndarray(function(*map(_here, arguments)))


def moveaxis(array, source, target):
    return ndarray(np.moveaxis(array.host, source, target), array.device)


ndarray.astype, ndarray.copy = _computed(np.ndarray.astype), _computed(np.copy)
ndarray.__mul__, ndarray.__truediv__ = _computed(np.multiply), _computed(np.divide)


def module(stream_of):
    cupy = ModuleType("cupy")
    cupy.ndarray, cupy.moveaxis = ndarray, moveaxis
    for name in ("empty", "rint", "fmin", "fmax"):
        setattr(cupy, name, _computed(getattr(np, name)))
    cupy.asarray = lambda given: given if isinstance(given, ndarray) else ndarray(np.array(given))
    cupy.may_share_memory = lambda a, b: np.may_share_memory(a.host, b.host)
    cupy.broadcast_arrays = lambda *pair: map(ndarray, np.broadcast_arrays(*map(_here, pair)))
    cupy.cuda = SimpleNamespace(
        Device=Device,
        runtime=SimpleNamespace(is_hip=False),
        get_current_stream=lambda: SimpleNamespace(ptr=stream_of(current[-1])),
    )
    return cupy
