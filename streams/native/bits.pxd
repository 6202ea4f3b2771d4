from cpython.mem cimport PyMem_Calloc, PyMem_Free, PyMem_Realloc
from libc.stdint cimport int64_t, uint8_t, uint16_t, uint32_t, uint64_t
from libc.string cimport memset

ctypedef int64_t i64
ctypedef uint64_t u64
ctypedef uint16_t u16
ctypedef uint8_t u8
ctypedef u8 *Bytes
ctypedef i64 *Words
ctypedef u64 *Bits
ctypedef int *Numbers

cdef extern from *:
    """
    #include <stdint.h>
    #include <string.h>
    #ifdef _MSC_VER
    #include <intrin.h>
    #define sk_reverse _byteswap_uint64
    #define sk_prefetch(address)
    static inline int sk_lowest_bit(uint64_t word) { unsigned long at; _BitScanForward64(&at, word); return at; }
    #else
    #define sk_reverse __builtin_bswap64
    /* Without the asm, GCC takes a function that only prefetches for one that does nothing. */
    #define sk_prefetch(address) do { __builtin_prefetch(address); __asm__ volatile(""); } while (0)
    #define sk_lowest_bit __builtin_ctzll
    #endif
    static inline uint64_t sk_load(const uint8_t *text) {
        uint64_t word;
        memcpy(&word, text, 8);
        return PY_BIG_ENDIAN ? sk_reverse(word) : word;
    }
    #if defined(__SSE2__) || defined(_M_X64)
    #include <emmintrin.h>
    static inline uint64_t sk_low16(const uint8_t *text) {
        __m128i bytes = _mm_loadu_si128((const __m128i *)text);
        return (uint64_t)_mm_movemask_epi8(_mm_cmpeq_epi8(_mm_min_epu8(bytes, _mm_set1_epi8(32)), bytes));
    }
    #else
    static inline uint64_t sk_low8(uint64_t word) {
        uint64_t above = ((word & 0x7F7F7F7F7F7F7F7FULL) + 0x5F5F5F5F5F5F5F5FULL) | word;
        return (~above & 0x8080808080808080ULL) * 0x0002040810204081ULL >> 56;
    }
    static inline uint64_t sk_low16(const uint8_t *text) {
        return sk_low8(sk_load(text)) | sk_low8(sk_load(text + 8)) << 8;
    }
    #endif
    """
    u64 reverse_bytes "sk_reverse"(u64 word) noexcept nogil
    void sk_prefetch(const void *address) noexcept nogil
    u64 sk_low16(const u8 *text) noexcept nogil
    int lowest_bit "sk_lowest_bit"(u64 word) noexcept nogil
    u64 sk_load(const u8 *text) noexcept nogil

cdef inline i64 as_signed(u64 word) noexcept nogil:
    return <i64>word

cdef inline u64 as_unsigned(u64 number) noexcept nogil:
    return number

cdef inline u64 mix(u64 word) noexcept nogil:
    word = (word ^ word >> 32) * 0x9E3779B97F4A7C15ULL
    word = (word ^ word >> 29) * 0xBF58476D1CE4E5B9ULL
    return word ^ word >> 32

cdef inline u64 spread(u64 word) noexcept nogil:
    word *= 0x9E3779B97F4A7C15ULL
    return (word ^ word >> 32) * 0xBF58476D1CE4E5B9ULL

cdef inline int count_bits(u64 word) noexcept nogil:
    word -= word >> 1 & 0x5555555555555555ULL
    word = (word & 0x3333333333333333ULL) + (word >> 2 & 0x3333333333333333ULL)
    return ((word + (word >> 4)) & 0x0F0F0F0F0F0F0F0FULL) * 0x0101010101010101ULL >> 56

cdef inline u64 bit(int place) noexcept nogil:
    return 1ULL << (place & 63)

cdef inline u64 load_word(const u8 *text, i64 at) noexcept nogil:
    return sk_load(text + at)

cdef inline u64 spaces_and_controls(const u8 *text, i64 at, int count) noexcept nogil:
    cdef u64 first = sk_low16(text + at) | sk_low16(text + at + 16) << 16
    return first if count == 32 else first | sk_low16(text + at + 32) << 32 | sk_low16(text + at + 48) << 48

cdef inline void prefetch(const i64 *words, i64 at) noexcept nogil:
    sk_prefetch(words + at)

cdef inline void prefetch_entry(const uint32_t *entries, i64 at) noexcept nogil:
    sk_prefetch(&entries[at])

cdef inline void prefetch_int(const int *ints, i64 at) noexcept nogil:
    sk_prefetch(ints + at)

cdef inline void prefetch_short(const u16[::1] shorts, i64 at) noexcept nogil:
    sk_prefetch(&shorts[0] + at)

cdef inline void prefetch_byte(const u8[::1] view, u64 at) noexcept nogil:
    sk_prefetch(&view[0] + at)

cdef inline void prefetch_bits(const u64[::1] words, const int[::1] numbers, i64 place) noexcept nogil:
    if place + 65 < numbers.shape[0]:
        sk_prefetch(&words[numbers[place + 64] >> 6])

cdef inline u8 *bytes_of(const u8[::1] view) noexcept nogil:
    return <u8 *>&view[0]

cdef inline i64 *words_of(const i64[::1] view) noexcept nogil:
    return <i64 *>&view[0]

cdef inline Bits bits_of(const u64[::1] view) noexcept nogil:
    return <Bits>&view[0]

cdef inline uint32_t *half_words_of(const uint32_t[::1] view) noexcept nogil:
    return <uint32_t *>&view[0]

cdef inline Numbers zeroed(i64 count) except NULL:
    cdef Numbers ints = <Numbers>PyMem_Calloc(count, sizeof(int))
    if ints == NULL:
        raise MemoryError
    return ints

cdef inline Numbers widened(Numbers ints, i64 old, i64 new) except NULL:
    ints = <Numbers>PyMem_Realloc(ints, new * sizeof(int))
    if ints == NULL:
        raise MemoryError
    memset(ints + old, 0, (new - old) * sizeof(int))
    return ints

cdef inline void release(Numbers ints) noexcept:
    PyMem_Free(ints)

cdef inline Numbers from_place(Numbers ints, i64 place) noexcept nogil:
    return ints + place

cdef inline Bytes bytes_from(Numbers ints, i64 byte) noexcept nogil:
    return <Bytes>ints + byte

cdef inline Numbers ints_of(const int[::1] view) noexcept nogil:
    return <Numbers>&view[0]
