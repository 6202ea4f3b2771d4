cimport cython
from streams.native.bits cimport as_unsigned, i64, u8, u64

@cython.locals(last=u64, row=i64, place=u64)
cpdef void look_up(const u8[::1] bits, i64 lowest, const i64[::1] ids, u8[::1] out)

@cython.locals(last=u64, row=i64, place=u64)
cpdef void enter(u8[::1] bits, i64 lowest, const i64[::1] ids)
