// jemalloc reads this when the program starts. Huge pages, and memory that is kept for a moment after it has
// been freed, spare a large set-up most of its page faults, which otherwise cost more than its arithmetic
// does.
extern "C" {
const char* malloc_conf = // NOLINT(readability-identifier-naming)
    "thp:always,oversize_threshold:0,dirty_decay_ms:3000";
}
