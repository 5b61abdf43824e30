"""Asking the processor for memory some steps before it is needed. A large graph does not fit its caches."""

from typing import Any

import numba
from numba.core import cgutils
from numba.extending import intrinsic, overload

from vcc_graphdb.support.arrays import Ints


def prefetch(array: Ints, index: int) -> None:
    """A hint without any effect on answers, and so nothing when interpreted. No index can do harm."""


@intrinsic  # type: ignore[untyped-decorator]
def _instruction(_: Any, array: Any, index: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        data = context.make_array(array)(context, builder, values[0]).data
        address = builder.bitcast(builder.gep(data, [values[1]]), cgutils.voidptr_t)
        # For reading, into all levels of the cache, and as data.
        arguments = [address, *map(cgutils.int32_t, (0, 3, 1))]
        kind = cgutils.ir.FunctionType(cgutils.ir.VoidType(), [value.type for value in arguments])
        builder.call(cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0"), arguments)

    return numba.void(array, index), emit


overload(prefetch, strict=False)(lambda array, index: lambda array, index: _instruction(array, index))
