cimport cython
from streams.native.bits cimport Numbers, i64, release, widened, zeroed

@cython.final
cdef class Ints:
    cdef Numbers at
    cdef i64 room
    cdef readonly i64 size

    cdef i64 resize(self, i64 size) except -1
    cdef int push(self, int number) except -1
    cdef int pop(self) noexcept
    cpdef copy_to(self, int[::1] out)
