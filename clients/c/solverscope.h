/* Lets Solverscope watch a solver in C, C++ or Fortran. C99 and POSIX; MIT licence.
 *
 *     solverscope_guest* guest = solverscope_open("my program");
 *     solverscope_matrix(guest, n, starts, columns, values, "");
 *     solverscope_preconditioner(guest, apply, context);
 *     solverscope_begin(guest, b, "krylov=cg\ntolerance=1e-8");
 *     solverscope_step(guest, x, residual);                      the start, and after each step
 *     solverscope_end(guest, x, SOLVERSCOPE_CONVERGED);
 *     solverscope_close(guest);
 *
 * Unless the program runs under `solverscope watch`, or SOLVERSCOPE_RECORD names a file, the guest is null
 * and every call returns at once. No call aborts or raises a signal: after a failure the rest do nothing.
 * A guest belongs to one thread. docs/protocol.md lists the properties and the messages.
 *
 * With SOLVERSCOPE_EXPORT defined, the functions have external linkage, as solverscope.f90 needs. */
#ifndef SOLVERSCOPE_H
#define SOLVERSCOPE_H

#include <errno.h>
#include <fcntl.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/types.h>
#include <sys/un.h>
#include <unistd.h>

#ifdef __cplusplus
extern "C" {
#elif defined(__STRICT_ANSI__) && !defined(_POSIX_C_SOURCE) && !defined(_XOPEN_SOURCE)
extern int ftruncate(int descriptor, off_t length); /* Strict C99 hides it. */
#endif

#ifdef SOLVERSCOPE_EXPORT
#define SOLVERSCOPE_API
#else
#define SOLVERSCOPE_API static inline
#endif

/* How a solve has ended. */
enum {
    SOLVERSCOPE_UNSAID = 0,
    SOLVERSCOPE_CONVERGED = 1,
    SOLVERSCOPE_LIMIT = 2,
    SOLVERSCOPE_DIVERGED = 3,
    SOLVERSCOPE_BREAKDOWN = 4
};

/* z = B r, and 0 if that has worked. It is called from within solverscope_step and solverscope_end, with
 * vectors of its own, and must leave the state of the solver as it is. */
typedef int (*solverscope_apply)(void* context, const double* r, double* z);
/* Smooths A x = b on a level, in place, before or after the coarse correction. On the last level it solves.
 */
typedef int (*solverscope_sweep)(void* context, int level, int is_after, const double* b, double* x);

typedef struct solverscope_guest {
    int descriptor; /* Negative once nobody listens. */
    int is_live;
    int keeps_only_failures;
    int is_solving;
    uint32_t steps;
    size_t size;
    /* The bytes of a trace: so far, at most, before this system and this solve, and in its iterates. */
    uint64_t written, limit, system_start, solve_start, iterates;
    int has_kept_solve;
    int lacks_last_iterate;
    solverscope_apply apply;
    void* apply_context;
    solverscope_sweep sweep;
    void* sweep_context;
    char name[128];
} solverscope_guest;

/* ---- The stream ---- */

static inline void solverscope_leave_(solverscope_guest* guest, const char* complaint)
{
    if (guest->descriptor >= 0) {
        if (complaint) {
            fprintf(stderr, "solverscope: %s; the program goes on unwatched\n", complaint);
        }
        close(guest->descriptor);
        guest->descriptor = -1;
    }
}

static inline void solverscope_put_(solverscope_guest* guest, const void* data, size_t length)
{
    const char* next = (const char*)data;
    while (length > 0 && guest->descriptor >= 0) {
        const ssize_t count = guest->is_live ? send(guest->descriptor, next, length, MSG_NOSIGNAL)
                                             : write(guest->descriptor, next, length);
        if (count > 0) {
            next += count;
            length -= (size_t)count;
            guest->written += (uint64_t)count;
        } else if (count == 0 || errno != EINTR) {
            solverscope_leave_(guest, guest->is_live ? NULL : "the trace cannot be written");
        }
    }
}

/* Zeros, as most starts are, cost a file nothing if it is left with a hole. */
static inline void solverscope_put_vector_(solverscope_guest* guest, const double* x, size_t length)
{
    const char* bytes = (const char*)x;
    if (!guest->is_live && length > 4096 && bytes[0] == 0 && memcmp(bytes, bytes + 1, length - 1) == 0 &&
        lseek(guest->descriptor, (off_t)length - 1, SEEK_CUR) >= 0) {
        guest->written += length - 1;
        length = 1;
    }
    solverscope_put_(guest, x, length);
}

static inline int solverscope_get_(solverscope_guest* guest, void* data, size_t length)
{
    char* next = (char*)data;
    while (length > 0 && guest->descriptor >= 0) {
        const ssize_t count = recv(guest->descriptor, next, length, 0);
        if (count > 0) {
            next += count;
            length -= (size_t)count;
        } else if (count == 0 || errno != EINTR) {
            solverscope_leave_(guest, NULL);
        }
    }
    return guest->descriptor >= 0;
}

static inline void solverscope_head_(solverscope_guest* guest, const char* tag, uint32_t index,
                                     uint64_t length)
{
    char head[16];
    memcpy(head, tag, 4);
    memcpy(head + 4, &index, 4);
    memcpy(head + 8, &length, 8);
    solverscope_put_(guest, head, sizeof head);
}

/* Begins a message, or ends a trace that has no room for it. */
static inline void solverscope_frame_(solverscope_guest* guest, const char* tag, uint32_t index,
                                      uint64_t length)
{
    static const char full[] = "The trace has reached its limit: that of SOLVERSCOPE_LIMIT, or of ulimit -f.";
    if (!guest->is_live && guest->written + 32 + length + sizeof full > guest->limit) {
        solverscope_head_(guest, "note", 0, sizeof full - 1);
        solverscope_put_(guest, full, sizeof full - 1);
        solverscope_leave_(guest, "the trace has reached its limit");
    }
    solverscope_head_(guest, tag, index, length);
}

static inline void solverscope_numbers_(solverscope_guest* guest, const char* tag, uint32_t index,
                                        const double* values, size_t count)
{
    solverscope_frame_(guest, tag, index, sizeof(double) * count);
    solverscope_put_(guest, values, sizeof(double) * count);
}

static inline void solverscope_text_(solverscope_guest* guest, const char* tag, const char* first,
                                     const char* second)
{
    const char* rest = second ? second : "";
    solverscope_frame_(guest, tag, 0, strlen(first) + strlen(rest));
    solverscope_put_(guest, first, strlen(first));
    solverscope_put_(guest, rest, strlen(rest));
}

static inline void solverscope_rewind_(solverscope_guest* guest, uint64_t length)
{
    if (guest->descriptor >= 0 && (ftruncate(guest->descriptor, (off_t)length) != 0 ||
                                   lseek(guest->descriptor, (off_t)length, SEEK_SET) < 0)) {
        solverscope_leave_(guest, "the trace cannot be shortened");
    }
    guest->written = length;
}

/* Answers one request. The vectors have room for one more than it has sent. */
static inline void solverscope_answer_(solverscope_guest* guest, const char* tag, uint32_t level,
                                       double* vectors, size_t count)
{
    const int is_after = memcmp(tag, "POST", 4) == 0;
    if (memcmp(tag, "APPL", 4) == 0 && guest->apply && count == guest->size &&
        guest->apply(guest->apply_context, vectors, vectors + count) == 0) {
        solverscope_numbers_(guest, "RSLT", 0, vectors + count, count);
    } else if ((is_after || memcmp(tag, "PRES", 4) == 0) && guest->sweep &&
               guest->sweep(guest->sweep_context, (int)level, is_after, vectors, vectors + count / 2) == 0) {
        solverscope_numbers_(guest, "RSLT", 0, vectors + count / 2, count / 2);
    } else {
        solverscope_text_(guest, "FAIL", "its function has returned an error", NULL);
    }
}

/* Serves requests until the solver may go on. */
static inline void solverscope_hold_(solverscope_guest* guest)
{
    char head[16];
    while (guest->is_live && solverscope_get_(guest, head, sizeof head) && memcmp(head, "NEXT", 4) != 0) {
        uint32_t level = 0;
        uint64_t length = 0;
        double* vectors = NULL;
        memcpy(&level, head + 4, 4);
        memcpy(&length, head + 8, 8);
        vectors = length < SIZE_MAX / 4 ? (double*)calloc(2 * (size_t)length + 1, 1) : NULL;
        if (!vectors) {
            solverscope_leave_(guest, "there is no memory for a request");
        } else if (solverscope_get_(guest, vectors, (size_t)length)) {
            solverscope_answer_(guest, head, level, vectors, (size_t)length / sizeof(double));
        }
        free(vectors);
    }
}

static inline int solverscope_connect_(const char* path)
{
    struct sockaddr_un address;
    const int descriptor = strlen(path) < sizeof address.sun_path ? socket(AF_UNIX, SOCK_STREAM, 0) : -1;
    if (descriptor < 0) {
        return -1;
    }
    memset(&address, 0, sizeof address);
    address.sun_family = AF_UNIX;
    memcpy(address.sun_path, path, strlen(path) + 1);
    if (connect(descriptor, (struct sockaddr*)&address, sizeof address) != 0) {
        close(descriptor);
        return -1;
    }
    return descriptor;
}

/* The largest size of a trace. Beyond the one that `ulimit -f` allows, a write would end the program. */
static inline uint64_t solverscope_limit_(void)
{
    const char* given = getenv("SOLVERSCOPE_LIMIT");
    const long megabytes = given ? strtol(given, NULL, 10) : 0;
    const uint64_t limit = (uint64_t)(megabytes > 0 ? megabytes : 1000) * 1000000;
    struct rlimit allowed;
    return getrlimit(RLIMIT_FSIZE, &allowed) == 0 && allowed.rlim_cur < limit ? allowed.rlim_cur : limit;
}

/* Sets `length` to what the trace holds already. Fails while another process writes it, or if it is full. */
static inline int solverscope_create_(const char* path, uint64_t limit, uint64_t* length)
{
    const char* appends = getenv("SOLVERSCOPE_APPEND");
    off_t end = 0;
    struct flock lock;
    const int descriptor = open(path, O_WRONLY | O_CREAT, 0666);
    if (descriptor < 0) {
        return -1;
    }
    memset(&lock, 0, sizeof lock);
    lock.l_type = F_WRLCK;
    lock.l_whence = SEEK_SET;
    /* Some file systems of clusters have no locks. */
    if ((fcntl(descriptor, F_SETLK, &lock) != 0 && (errno == EACCES || errno == EAGAIN)) ||
        (!(appends && *appends) && ftruncate(descriptor, 0) != 0)) {
        close(descriptor);
        return -1;
    }
    end = lseek(descriptor, 0, SEEK_END);
    if (end < 0 || (uint64_t)end + 200 > limit) {
        close(descriptor);
        return -1;
    }
    *length = (uint64_t)end;
    return descriptor;
}

/* ---- The calls ---- */

/* Null if nobody is watching. */
SOLVERSCOPE_API solverscope_guest* solverscope_open(const char* name)
{
    const char* socket_path = getenv("SOLVERSCOPE_SOCKET");
    const char* trace = getenv("SOLVERSCOPE_RECORD");
    const char* keep = getenv("SOLVERSCOPE_KEEP");
    const int is_live = socket_path && *socket_path;
    const uint32_t version = 1;
    solverscope_guest* guest =
        is_live || (trace && *trace) ? (solverscope_guest*)calloc(1, sizeof *guest) : NULL;
    if (!guest) {
        return NULL;
    }
    guest->limit = solverscope_limit_();
    guest->descriptor = is_live ? solverscope_connect_(socket_path)
                                : solverscope_create_(trace, guest->limit, &guest->written);
    if (guest->descriptor < 0) {
        if (is_live) {
            fputs("solverscope: only the first program of a job is watched, so this one goes on unwatched\n",
                  stderr);
        } else {
            fprintf(stderr, "solverscope: %s cannot be written; the program goes on unwatched\n", trace);
        }
        free(guest);
        return NULL;
    }
    fcntl(guest->descriptor, F_SETFD, FD_CLOEXEC);
    guest->is_live = is_live;
    guest->keeps_only_failures = !is_live && keep && strcmp(keep, "failed") == 0;
    snprintf(guest->name, sizeof guest->name, "%.127s", name ? name : "");
    if (guest->written == 0) {
        solverscope_put_(guest, "\x89SOLVERSCOPE", 12);
        solverscope_put_(guest, &version, sizeof version);
    }
    guest->system_start = guest->written;
    return guest;
}

SOLVERSCOPE_API int solverscope_is_watched(const solverscope_guest* guest)
{
    return guest && guest->descriptor >= 0;
}

/* A matrix of a hierarchy, in compressed rows, after solverscope_matrix. `kind` is 'P' for the prolongation
 * to `level` from the next, 'R' for the restriction back, if that is not the transpose, and 'A' for a coarse
 * matrix. Level 0 is the finest. Indices count from starts[0], which is 0 or 1. */
SOLVERSCOPE_API void solverscope_level(solverscope_guest* guest, char kind, int level, int rows, int columns,
                                       const int32_t* starts, const int32_t* indices, const double* values)
{
    const char tag[4] = {'M', 'A', 'T', kind};
    int64_t sizes[3];
    if (!solverscope_is_watched(guest)) {
        return;
    }
    if (rows < 1 || !starts || !indices || !values || starts[rows] < starts[0]) {
        solverscope_leave_(guest, "a matrix is empty, or its row starts do not ascend");
        return;
    }
    sizes[0] = rows;
    sizes[1] = columns;
    sizes[2] = (int64_t)starts[rows] - starts[0];
    solverscope_frame_(guest, tag, (uint32_t)level,
                       sizeof sizes + 4 * ((uint64_t)rows + 1) + 12 * (uint64_t)sizes[2]);
    solverscope_put_(guest, sizes, sizeof sizes);
    solverscope_put_(guest, starts, 4 * ((size_t)rows + 1));
    solverscope_put_(guest, indices, 4 * (size_t)sizes[2]);
    solverscope_put_(guest, values, 8 * (size_t)sizes[2]);
}

/* The matrix of the solves that follow. `properties` may be null, or "block=3" for three unknowns a node. */
SOLVERSCOPE_API void solverscope_matrix(solverscope_guest* guest, int size, const int32_t* starts,
                                        const int32_t* indices, const double* values, const char* properties)
{
    if (!solverscope_is_watched(guest)) {
        return;
    }
    if (guest->keeps_only_failures && !guest->has_kept_solve && !guest->is_solving) {
        solverscope_rewind_(guest, guest->system_start);
    }
    guest->system_start = guest->written;
    guest->has_kept_solve = guest->is_solving = 0;
    guest->size = size > 0 ? (size_t)size : 0;
    solverscope_text_(guest, "SYST", "", properties);
    solverscope_level(guest, 'A', 0, size, size, starts, indices, values);
}

/* Near-null vectors of that matrix, one after the other. */
SOLVERSCOPE_API void solverscope_modes(solverscope_guest* guest, int count, const double* vectors)
{
    if (solverscope_is_watched(guest) && count > 0 && vectors) {
        solverscope_numbers_(guest, "MODE", (uint32_t)count, vectors, (size_t)count * guest->size);
    }
}

/* Offers B to the solves that follow; null withdraws it. */
SOLVERSCOPE_API void solverscope_preconditioner(solverscope_guest* guest, solverscope_apply apply,
                                                void* context)
{
    if (guest) {
        guest->apply = apply;
        guest->apply_context = context;
    }
}

/* Offers the smoothers of its levels likewise. */
SOLVERSCOPE_API void solverscope_smoothers(solverscope_guest* guest, solverscope_sweep sweep, void* context)
{
    if (guest) {
        guest->sweep = sweep;
        guest->sweep_context = context;
    }
}

/* Begins a solve. `properties` are lines of KEY=VALUE, and may be null. */
SOLVERSCOPE_API void solverscope_begin(solverscope_guest* guest, const double* b, const char* properties)
{
    char own[256];
    if (!solverscope_is_watched(guest)) {
        return;
    }
    if (guest->size == 0 || !b) {
        solverscope_leave_(guest, "solverscope_begin needs b, and solverscope_matrix before it");
        return;
    }
    snprintf(own, sizeof own, "name=%s\nserves=%s%s\n", guest->name, guest->apply ? "preconditioner " : "",
             guest->sweep ? "levels coarsest" : "");
    guest->has_kept_solve |= guest->is_solving;
    guest->solve_start = guest->written;
    guest->is_solving = 1;
    guest->steps = 0;
    guest->iterates = 0;
    solverscope_text_(guest, "OPEN", own, properties);
    solverscope_numbers_(guest, "VECB", 0, b, guest->size);
}

/* Whether the next solverscope_step will use its x. A trace keeps the start and the iterates after 8, 16, 32,
 * ... steps. Where one has at most 1 MB, it also keeps all others up to 32 MB a solve. */
SOLVERSCOPE_API int solverscope_wants_iterate(const solverscope_guest* guest)
{
    uint64_t bytes = 0;
    int is_cheap = 0;
    if (!solverscope_is_watched(guest)) {
        return 0;
    }
    bytes = sizeof(double) * guest->size;
    is_cheap = bytes <= 1000000 && guest->iterates + bytes <= 32000000;
    return guest->is_live || guest->steps == 0 ||
           ((is_cheap || (guest->steps >= 8 && (guest->steps & (guest->steps - 1)) == 0)) &&
            guest->written + 2 * bytes + 500000 <= guest->limit);
}

/* Tells the start, and then each step. `residual` is the norm that the solver goes by, or negative if it has
 * none. It waits for as long as the window is paused. */
SOLVERSCOPE_API void solverscope_step(solverscope_guest* guest, const double* x, double residual)
{
    size_t bytes = 0;
    if (!solverscope_is_watched(guest) || !guest->is_solving) {
        return;
    }
    bytes = x && solverscope_wants_iterate(guest) ? sizeof(double) * guest->size : 0;
    solverscope_frame_(guest, "STEP", guest->steps++, sizeof residual + bytes);
    solverscope_put_(guest, &residual, sizeof residual);
    solverscope_put_vector_(guest, x, bytes);
    guest->iterates += bytes;
    guest->lacks_last_iterate = bytes == 0;
    solverscope_hold_(guest);
}

/* Ends the solve at the x of its last step. It waits until the window turns to a later solve, or is closed.
 */
SOLVERSCOPE_API void solverscope_end(solverscope_guest* guest, const double* x, int ending)
{
    if (!solverscope_is_watched(guest) || !guest->is_solving) {
        return;
    }
    guest->is_solving = 0;
    if (guest->keeps_only_failures && ending == SOLVERSCOPE_CONVERGED) {
        solverscope_rewind_(guest, guest->solve_start);
        return;
    }
    guest->has_kept_solve = 1;
    solverscope_numbers_(guest, "DONE", (uint32_t)ending, x,
                         x && guest->lacks_last_iterate ? guest->size : 0);
    solverscope_hold_(guest);
}

SOLVERSCOPE_API void solverscope_close(solverscope_guest* guest)
{
    if (guest) {
        if (guest->keeps_only_failures && !guest->has_kept_solve && !guest->is_solving) {
            solverscope_rewind_(guest, guest->system_start);
        }
        solverscope_leave_(guest, NULL);
        free(guest);
    }
}

#ifdef __cplusplus
}
#endif
#endif
