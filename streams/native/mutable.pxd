cimport cython
from streams.native.bits cimport Numbers, from_place, i64
from streams.native.ints cimport Ints

cdef i64 _COLUMNS

cdef class Mutable:
    cdef readonly int size, living
    cdef readonly i64 edges
    cdef public i64 work
    cdef int _stamp
    cdef Ints _arena, _columns
    cdef Numbers _start, _length, _room, degree, dead, flag, mark, count, owner, name, pending

    @cython.final
    cdef Numbers _column(self, i64 index) noexcept
    cpdef load(self, const int[::1] ends, int copies)
    @cython.final
    cdef int _lay_out(self) except -1
    @cython.final
    cdef i64 _allot(self, i64 room) except -1
    @cython.final
    cdef void _append(self, int vertex, int other) noexcept
    cdef int limit_copies(self, int vertex, int copies) noexcept

    cdef Numbers around(self, int vertex) noexcept
    cdef int entry(self, int vertex, int place) noexcept
    @cython.locals(found=int)
    cdef int multiplicity(self, int one, int other) noexcept
    cdef int fresh(self) noexcept
    cdef int mark_around(self, int vertex) noexcept
    @cython.locals(found=int)
    cdef int marked_around(self, int vertex, int stamp) noexcept
    cdef int shared(self, int vertex, int stamp, int other, int least) noexcept
    cdef int quietest_around(self, int vertex) noexcept
    cdef int sort_by_degree(self, Numbers out) except -1
    cpdef write_edges(self, int[::1] out)

    cdef int touch(self, int vertex) except -1
    cdef int delete(self, int vertex) except -1
    cdef int forget(self, int vertex, int other) except -1
    cdef int link(self, int one, int other) except -1
    @cython.final
    cdef int _make_room(self, int vertex) except -1

    cdef int copy_into(self, Mutable copy, Numbers vertices) except -1
    cdef i64 list_components(self, Ints vertices, Ints ends) except -1
