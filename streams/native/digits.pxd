cimport cython
from streams.native.bits cimport i64, u8, u64

@cython.locals(end=i64, at=i64, number=u64, beyond=u64)
cpdef i64 write_lines(const i64[::1] numbers, u8[::1] out)
