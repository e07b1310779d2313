/* Makes a guest of any program that uses PETSc, with no change to it. `solverscope watch` builds and loads
 * this by itself. Where only a trace is wanted, copy it with solverscope.h:
 *
 *     mpicc -O2 -shared -fPIC solverscope_petsc.c $(pkg-config --cflags --libs petsc) -o libsolverscope.so
 *     SOLVERSCOPE_RECORD=job.trace mpirun -n 2 ./app -dll_append $PWD/libsolverscope.so
 *
 * It wraps the solve of every KSP type, so it needs no option and no prefix. Rank 0 of the job gathers all
 * and talks to Solverscope, while the other ranks follow its orders. */
#include <petsc/private/kspimpl.h>
#include <petsc/private/pcmgimpl.h>
#include <petscksp.h>

#include "solverscope.h"

#if defined(PETSC_USE_COMPLEX) || !defined(PETSC_USE_REAL_DOUBLE)
#error "The plug-in needs a PETSc with real numbers in double precision."
#endif

enum { MOST_TYPES = 80, MOST_LEVELS = 30 };
enum { ORDER_RELEASE, ORDER_APPLY, ORDER_SWEEP };

typedef PetscErrorCode (*KspFunction)(KSP);

static struct {
    KspFunction create;
    KspFunction solve;
} types[MOST_TYPES];

static solverscope_guest* guest;
static int has_opened;
/* What -log_view shows as "Solverscope": all the time that watching or recording takes. */
static PetscLogEvent own_work;
/* Solves within a solve belong to its preconditioner. */
static int depth;
/* The two matrices, their states and the preconditioner that were last sent. */
static PetscInt64 sent[5];

/* One solve under observation. */
typedef struct {
    KSP ksp;
    PC pc;
    MPI_Comm comm;
    PetscMPIInt rank;
    PetscMPIInt ranks;
    /* 0 unless the preconditioner is a multigrid whose matrices are all assembled. */
    PetscInt levels;
    PetscInt last_step;
    /* The iterate of the last step, if `has_iterate`. */
    Vec work;
    int has_iterate;
    /* Room for a whole vector, on rank 0 of several. */
    double* whole;
} Watch;

/* ---- What differs between the Krylov methods ---- */

static int is_among(KSP ksp, const char* names)
{
    char word[64];
    snprintf(word, sizeof word, " %s ", ((PetscObject)ksp)->type_name);
    return strstr(names, word) != NULL;
}

/* PETSc can set these two, and has no call that reads them. */
typedef struct {
    PetscReal scale;
    PetscBool scales_itself;
} Richardson;

static Richardson richardson_of(KSP ksp)
{
    const Richardson none = {1, PETSC_FALSE};
    return is_among(ksp, " richardson ") ? *(const Richardson*)ksp->data : none;
}

static int has_trust_region(KSP ksp)
{
    return is_among(ksp, " stcg gltr nash qcg ");
}

static const char* name_of(KSP ksp)
{
    if (richardson_of(ksp).scales_itself) {
        return "self-scaled richardson";
    }
    /* Its start makes up for a B that is not symmetric. */
    const int is_deflated =
        is_among(ksp, " cg ") && strcmp(((PetscObject)ksp->pc)->type_name, "deflation") == 0;
    return is_deflated ? "deflated cg" : ((PetscObject)ksp)->type_name;
}

static const char* norm_of(KSP ksp)
{
    /* These report that of the normal equations, or a bound. */
    if (is_among(ksp, " cgls cgne tfqmr tcqmr qmrcgs symmlq ")) {
        return "other";
    }
    if (ksp->normtype == KSP_NORM_UNPRECONDITIONED) {
        return "true";
    }
    return ksp->normtype == KSP_NORM_PRECONDITIONED ? "preconditioned" : "other";
}

/* ---- Between the ranks and rank 0 ---- */

/* Ranks that wait for a paused window sleep, where MPI would spin. */
static PetscErrorCode broadcast(const Watch* watch, int* numbers, int count)
{
#if defined(PETSC_HAVE_MPI_NONBLOCKING_COLLECTIVES)
    MPI_Request request = MPI_REQUEST_NULL;
    int is_done = 0;
    const double start = MPI_Wtime();
    PetscCallMPI(MPI_Ibcast(numbers, count, MPI_INT, 0, watch->comm, &request));
    while (!is_done) {
        PetscCallMPI(MPI_Test(&request, &is_done, MPI_STATUS_IGNORE));
        if (!is_done && MPI_Wtime() - start > 2e-4) {
            PetscCall(PetscSleep(PetscMin(5e-3, (MPI_Wtime() - start) / 4)));
        }
    }
#else
    PetscCallMPI(MPI_Bcast(numbers, count, MPI_INT, 0, watch->comm));
#endif
    return 0;
}

/* Joins the ranks' arrays in `whole` on rank 0 or, with `scatters`, deals that out to them. */
static PetscErrorCode exchange(const Watch* watch, void* own, int count, MPI_Datatype type, void* whole,
                               int scatters)
{
    const PetscMPIInt ranks = watch->ranks;
    int* counts = NULL;
    int* offsets = NULL;
    PetscCall(PetscCalloc2(ranks, &counts, ranks, &offsets));
    PetscCallMPI(MPI_Gather(&count, 1, MPI_INT, counts, 1, MPI_INT, 0, watch->comm));
    for (int k = 1; k < ranks; ++k) {
        offsets[k] = offsets[k - 1] + counts[k - 1];
    }
    if (scatters) {
        PetscCallMPI(MPI_Scatterv(whole, counts, offsets, type, own, count, type, 0, watch->comm));
    } else {
        PetscCallMPI(MPI_Gatherv(own, count, type, whole, counts, offsets, type, 0, watch->comm));
    }
    return PetscFree2(counts, offsets);
}

static PetscErrorCode gather(const Watch* watch, Vec vector, double* whole)
{
    PetscInt count = 0;
    const PetscScalar* own = NULL;
    PetscCall(VecGetLocalSize(vector, &count));
    PetscCall(VecGetArrayRead(vector, &own));
    PetscCall(exchange(watch, (void*)own, (int)count, MPI_DOUBLE, whole, 0));
    return VecRestoreArrayRead(vector, &own);
}

/* All of a vector, on rank 0, until `give_back`. A single rank needs no copy. */
static PetscErrorCode borrow(const Watch* watch, Vec vector, const double** whole)
{
    *whole = watch->whole;
    return watch->ranks == 1 ? VecGetArrayRead(vector, whole) : gather(watch, vector, watch->whole);
}

static PetscErrorCode give_back(const Watch* watch, Vec vector, const double** whole)
{
    return watch->ranks == 1 ? VecRestoreArrayRead(vector, whole) : 0;
}

static PetscErrorCode scatter(const Watch* watch, const double* whole, Vec vector)
{
    PetscInt count = 0;
    PetscScalar* own = NULL;
    PetscCall(VecGetLocalSize(vector, &count));
    PetscCall(VecGetArray(vector, &own));
    PetscCall(exchange(watch, own, (int)count, MPI_DOUBLE, (void*)whole, 1));
    return VecRestoreArray(vector, &own);
}

/* ---- Matrices ---- */

/* Compressed rows. Until they are summed, starts[i + 1] is the length of row i. */
typedef struct {
    int32_t* starts;
    int32_t* indices;
    double* values;
} Rows;

static int needs_conversion(Mat matrix)
{
    PetscBool needs = PETSC_FALSE;
    return PetscObjectTypeCompareAny((PetscObject)matrix, &needs, MATSEQSBAIJ, MATMPISBAIJ, MATSEQMAIJ,
                                     MATMPIMAIJ, MATNEST, MATIS, "") == 0 &&
           needs;
}

static int has_entries(Mat matrix)
{
    PetscBool has_rows = PETSC_FALSE;
    return needs_conversion(matrix) || (MatHasOperation(matrix, MATOP_GET_ROW, &has_rows) == 0 && has_rows);
}

static PetscErrorCode read_own_rows(Mat matrix, Rows* own, int* rows, PetscInt64* entries)
{
    PetscInt first = 0;
    PetscInt end = 0;
    PetscInt length = 0;
    const PetscInt* columns = NULL;
    const PetscScalar* values = NULL;
    PetscCall(MatGetOwnershipRange(matrix, &first, &end));
    *rows = (int)(end - first);
    *entries = 0;
    for (PetscInt i = first; i < end; ++i) {
        PetscCall(MatGetRow(matrix, i, &length, NULL, NULL));
        *entries += length;
        PetscCall(MatRestoreRow(matrix, i, &length, NULL, NULL));
    }
    PetscCall(PetscMalloc3(*rows + 1, &own->starts, *entries + 1, &own->indices, *entries + 1, &own->values));
    for (PetscInt64 i = first, next = 0; i < end; ++i) {
        PetscCall(MatGetRow(matrix, (PetscInt)i, &length, &columns, &values));
        own->starts[i - first + 1] = (int32_t)length;
        for (PetscInt k = 0; k < length; ++k, ++next) {
            own->indices[next] = (int32_t)columns[k];
            own->values[next] = values[k];
        }
        PetscCall(MatRestoreRow(matrix, (PetscInt)i, &length, &columns, &values));
    }
    return 0;
}

/* Gives rank 0 all rows in the place of its own. */
static PetscErrorCode join_rows(const Watch* watch, Rows* own, int own_rows, int own_entries, PetscInt rows,
                                PetscInt64 entries)
{
    const int is_root = watch->rank == 0;
    Rows all = {NULL, NULL, NULL};
    PetscCall(PetscMalloc3(is_root ? rows + 1 : 1, &all.starts, is_root ? entries + 1 : 1, &all.indices,
                           is_root ? entries + 1 : 1, &all.values));
    PetscCall(exchange(watch, own->starts + 1, own_rows, MPI_INT, all.starts + 1, 0));
    PetscCall(exchange(watch, own->indices, own_entries, MPI_INT, all.indices, 0));
    PetscCall(exchange(watch, own->values, own_entries, MPI_DOUBLE, all.values, 0));
    PetscCall(PetscFree3(own->starts, own->indices, own->values));
    *own = all;
    return 0;
}

static void send_rows(char kind, int level, PetscInt rows, PetscInt columns, PetscInt block,
                      const int32_t* starts, const int32_t* indices, const double* values)
{
    char properties[32];
    if (kind == 'A' && level == 0) {
        snprintf(properties, sizeof properties, "block=%d", (int)block);
        solverscope_matrix(guest, (int)rows, starts, indices, values, properties);
    } else {
        solverscope_level(guest, kind, level, (int)rows, (int)columns, starts, indices, values);
    }
}

static int is_stored_as_sent(Mat matrix)
{
    PetscBool is_plain = PETSC_FALSE;
    return sizeof(PetscInt) == sizeof(int32_t) &&
           PetscObjectTypeCompare((PetscObject)matrix, MATSEQAIJ, &is_plain) == 0 && is_plain;
}

/* From PETSc's own arrays, since a copy would cost as much as the writing. */
static PetscErrorCode send_in_place(Mat matrix, char kind, int level, PetscInt columns, PetscInt block)
{
    PetscInt rows = 0;
    const PetscInt* starts = NULL;
    const PetscInt* indices = NULL;
    const PetscScalar* values = NULL;
    PetscBool is_done = PETSC_FALSE;
    PetscCall(MatGetRowIJ(matrix, 0, PETSC_FALSE, PETSC_FALSE, &rows, &starts, &indices, &is_done));
    PetscCall(MatSeqAIJGetArrayRead(matrix, &values));
    send_rows(kind, level, rows, columns, block, (const int32_t*)starts, (const int32_t*)indices, values);
    PetscCall(MatSeqAIJRestoreArrayRead(matrix, &values));
    return MatRestoreRowIJ(matrix, 0, PETSC_FALSE, PETSC_FALSE, &rows, &starts, &indices, &is_done);
}

/* PETSc lets a transfer be stored either way round, so it is transposed unless it has the `rows` that it
 * should. */
static PetscErrorCode send_matrix(const Watch* watch, Mat given, char kind, int level, PetscInt rows)
{
    Mat matrix = given;
    Rows csr = {NULL, NULL, NULL};
    PetscInt given_rows = 0;
    PetscInt columns = 0;
    PetscInt block = 1;
    PetscInt64 own_entries = 0;
    PetscInt64 entries = 0;
    int own_rows = 0;
    PetscCall(MatGetSize(given, &given_rows, &columns));
    PetscCall(MatGetBlockSize(given, &block));
    if (given_rows == rows && is_stored_as_sent(given)) {
        return send_in_place(given, kind, level, columns, block);
    }
    if (needs_conversion(given) || given_rows != rows) {
        PetscCall(MatConvert(given, MATAIJ, MAT_INITIAL_MATRIX, &matrix));
    }
    if (given_rows != rows) {
        PetscCall(MatTranspose(matrix, MAT_INPLACE_MATRIX, &matrix));
        columns = given_rows;
    }
    PetscCall(read_own_rows(matrix, &csr, &own_rows, &own_entries));
    PetscCallMPI(MPI_Allreduce(&own_entries, &entries, 1, MPIU_INT64, MPI_SUM, watch->comm));
    PetscCheck(entries < INT32_MAX, watch->comm, PETSC_ERR_SUP, "too many entries");
    if (watch->ranks > 1) {
        PetscCall(join_rows(watch, &csr, own_rows, (int)own_entries, rows, entries));
    }
    csr.starts[0] = 0;
    for (PetscInt i = 0; i < rows && watch->rank == 0; ++i) {
        csr.starts[i + 1] += csr.starts[i];
    }
    send_rows(kind, level, rows, columns, block, csr.starts, csr.indices, csr.values);
    PetscCall(PetscFree3(csr.starts, csr.indices, csr.values));
    return matrix == given ? 0 : MatDestroy(&matrix);
}

/* Here level 0 is the finest, and in PETSc the coarsest. */
static PetscErrorCode smoother_of(const Watch* watch, int level, int is_after, KSP* smoother, Mat* matrix)
{
    /* PCMGGetSmootherUp and PCMGGetSmootherDown would give the level a second smoother, and so change the
     * job. */
    const PC_MG_Levels* own = ((PC_MG*)watch->pc->data)->levels[watch->levels - 1 - level];
    *smoother = is_after && level + 1 < watch->levels ? own->smoothu : own->smoothd;
    return KSPGetOperators(*smoother, matrix, NULL);
}

static PetscErrorCode count_levels(Watch* watch)
{
    PetscBool is_multigrid = PETSC_FALSE;
    PetscCall(
        PetscObjectTypeCompareAny((PetscObject)watch->pc, &is_multigrid, PCMG, PCGAMG, PCML, PCHMG, ""));
    if (is_multigrid) {
        PetscCall(PCMGGetLevels(watch->pc, &watch->levels));
    }
    for (int level = 1; level < watch->levels; ++level) {
        KSP smoother = NULL;
        Mat matrix = NULL;
        Mat prolongation = NULL;
        Mat restriction = NULL;
        PetscCall(smoother_of(watch, level, 0, &smoother, &matrix));
        PetscCall(PCMGGetInterpolation(watch->pc, watch->levels - level, &prolongation));
        PetscCall(PCMGGetRestriction(watch->pc, watch->levels - level, &restriction));
        if (level >= MOST_LEVELS || !has_entries(matrix) || !has_entries(prolongation) ||
            !has_entries(restriction)) {
            watch->levels = 0;
        }
    }
    return 0;
}

static PetscErrorCode send_levels(const Watch* watch, PetscInt fine_rows)
{
    for (int level = 1; level < watch->levels; ++level) {
        KSP smoother = NULL;
        Mat matrix = NULL;
        Mat prolongation = NULL;
        Mat restriction = NULL;
        PetscInt rows = 0;
        PetscCall(smoother_of(watch, level, 0, &smoother, &matrix));
        PetscCall(MatGetSize(matrix, &rows, NULL));
        PetscCall(PCMGGetInterpolation(watch->pc, watch->levels - level, &prolongation));
        PetscCall(PCMGGetRestriction(watch->pc, watch->levels - level, &restriction));
        PetscCall(send_matrix(watch, prolongation, 'P', level - 1, fine_rows));
        if (restriction != prolongation) {
            PetscCall(send_matrix(watch, restriction, 'R', level - 1, rows));
        }
        PetscCall(send_matrix(watch, matrix, 'A', level, rows));
        fine_rows = rows;
    }
    return 0;
}

static PetscErrorCode send_modes(const Watch* watch, Mat matrix, PetscInt rows)
{
    MatNullSpace modes = NULL;
    PetscBool has_constant = PETSC_FALSE;
    PetscInt count = 0;
    const Vec* vectors = NULL;
    double* all = NULL;
    PetscCall(MatGetNearNullSpace(matrix, &modes));
    if (!modes) {
        return 0;
    }
    PetscCall(MatNullSpaceGetVecs(modes, &has_constant, &count, &vectors));
    const size_t length = watch->rank == 0 ? (size_t)rows : 0;
    PetscCall(PetscMalloc1(length * (count + 1) + 1, &all));
    for (PetscInt k = 0; k < count; ++k) {
        PetscCall(gather(watch, vectors[k], all + length * k));
    }
    for (size_t i = 0; i < length; ++i) {
        all[length * count + i] = 1;
    }
    solverscope_modes(guest, (int)count + (has_constant ? 1 : 0), all);
    return PetscFree(all);
}

/* Unless rank 0 has sent this very system last. */
static PetscErrorCode send_system(const Watch* watch, Mat matrix, Mat source)
{
    PetscInt64 now[5];
    PetscInt rows = 0;
    PetscCall(PetscObjectGetId((PetscObject)matrix, &now[0]));
    PetscCall(PetscObjectStateGet((PetscObject)matrix, &now[1]));
    PetscCall(PetscObjectGetId((PetscObject)source, &now[2]));
    PetscCall(PetscObjectStateGet((PetscObject)source, &now[3]));
    PetscCall(PetscObjectGetId((PetscObject)watch->pc, &now[4]));
    /* The same objects may hold another preconditioner by now. */
    now[4] = now[4] * MOST_LEVELS + watch->levels;
    int is_new = memcmp(now, sent, sizeof now) != 0;
    PetscCall(broadcast(watch, &is_new, 1));
    if (!is_new) {
        return 0;
    }
    memcpy(sent, now, sizeof now);
    PetscCall(MatGetSize(matrix, &rows, NULL));
    PetscCall(send_matrix(watch, matrix, 'A', 0, rows));
    PetscCall(send_modes(watch, source, rows));
    return send_levels(watch, rows);
}

/* ---- Requests ---- */

/* All ranks do this together. `order` is its kind, its level and whether it is after the coarse correction.
 */
static PetscErrorCode carry_out(const Watch* watch, const int* order, const double* given, double* result)
{
    KSP smoother = NULL;
    Mat matrix = NULL;
    Vec b = NULL;
    Vec x = NULL;
    if (order[0] == ORDER_SWEEP) {
        PetscCall(smoother_of(watch, order[1], order[2], &smoother, &matrix));
    } else {
        PetscCall(KSPGetOperators(watch->ksp, &matrix, NULL));
    }
    PetscCall(MatCreateVecs(matrix, &x, &b));
    PetscCall(scatter(watch, given, b));
    if (smoother) {
        PetscCall(scatter(watch, result, x));
        PetscCall(KSPSolve(smoother, b, x));
    } else {
        /* A request that makes the preconditioner fail must not fail the job. */
        const PCFailedReason before = watch->pc->failedreason;
        PetscCall(PCApply(watch->pc, b, x));
        watch->pc->failedreason = before;
        if (!richardson_of(watch->ksp).scales_itself) {
            PetscCall(VecScale(x, richardson_of(watch->ksp).scale));
        }
    }
    PetscCall(gather(watch, x, result));
    PetscCall(VecDestroy(&b));
    return VecDestroy(&x);
}

static int serve(const Watch* watch, int* order, const double* given, double* result)
{
    return broadcast(watch, order, 3) != 0 || carry_out(watch, order, given, result) != 0;
}

static int serve_preconditioner(void* context, const double* r, double* z)
{
    int order[3] = {ORDER_APPLY, 0, 0};
    return serve((const Watch*)context, order, r, z);
}

static int serve_sweep(void* context, int level, int is_after, const double* b, double* x)
{
    int order[3] = {ORDER_SWEEP, level, is_after};
    return level < 0 || level >= ((const Watch*)context)->levels || serve((const Watch*)context, order, b, x);
}

/* The other ranks take their part in the requests that rank 0 has served meanwhile. */
static PetscErrorCode follow_until_released(const Watch* watch)
{
    for (;;) {
        int order[3] = {ORDER_RELEASE, 0, 0};
        PetscCall(broadcast(watch, order, 3));
        if (order[0] == ORDER_RELEASE) {
            return 0;
        }
        (void)carry_out(watch, order, NULL, NULL);
    }
}

/* ---- A solve ---- */

/* Meanwhile an error is returned, and does not end the job. */
static PetscErrorCode begin_own_work(void)
{
    PetscCall(PetscLogEventBegin(own_work, 0, 0, 0, 0));
    return PetscPushErrorHandler(PetscReturnErrorHandler, NULL);
}

static PetscErrorCode end_own_work(void)
{
    PetscCall(PetscPopErrorHandler());
    return PetscLogEventEnd(own_work, 0, 0, 0, 0);
}

/* Without an `x`, the iterate is built if it is wanted. */
static PetscErrorCode send_step(Watch* watch, Vec x, double residual)
{
    int state[2] = {solverscope_wants_iterate(guest), guest && guest->is_live};
    PetscCall(broadcast(watch, state, 2));
    watch->has_iterate = state[0] && !x;
    if (watch->has_iterate) {
        /* For these, KSPBuildSolution applies B to an iterate that needs none. */
        const int holds_iterate = is_among(watch->ksp, " fbcgs fbcgsr pipebcgs ");
        PetscCall(holds_iterate ? VecCopy(watch->ksp->vec_sol, watch->work)
                                : KSPBuildSolution(watch->ksp, watch->work, NULL));
        x = watch->work;
    }
    if (state[0]) {
        const double* whole = NULL;
        PetscCall(borrow(watch, x, &whole));
        solverscope_step(guest, whole, residual);
        PetscCall(give_back(watch, x, &whole));
    } else {
        solverscope_step(guest, NULL, residual);
    }
    return state[1] ? follow_until_released(watch) : 0;
}

static PetscErrorCode monitor(KSP ksp, PetscInt step, PetscReal residual, void* context)
{
    Watch* watch = (Watch*)context;
    /* A restart tells its step a second time. */
    if (step > watch->last_step) {
        watch->last_step = step;
        PetscCall(begin_own_work());
        if (send_step(watch, NULL, ksp->normtype == KSP_NORM_NONE ? -1 : residual) != 0 && guest) {
            solverscope_leave_(guest, "PETSc cannot build the iterate of this Krylov method");
        }
        PetscCall(end_own_work());
    }
    return 0;
}

/* A monitor would keep Richardson's method from handing all its steps to the preconditioner, and change the
 * result. */
static int may_monitor(KSP ksp)
{
    PetscBool takes_over = PETSC_FALSE;
    const int may_hand_over = is_among(ksp, " richardson ") && richardson_of(ksp).scale == 1;
    return ksp->numbermonitors < MAXKSPMONITORS && !is_among(ksp, " preonly ") &&
           (!may_hand_over || ksp->numbermonitors > 0 ||
            (PCApplyRichardsonExists(ksp->pc, &takes_over) == 0 && !takes_over));
}

static PetscErrorCode write_notes(KSP ksp, Mat matrix, Mat source, char* text, size_t room)
{
    MatNullSpace left = NULL;
    PetscCall(MatGetTransposeNullSpace(source, &left));
    const struct {
        int applies;
        const char* words;
    } notes[] = {
        {!may_monitor(ksp) && !is_among(ksp, " preonly "),
         "PETSc takes all steps at once, and they are shown as one, whose rate is theirs together; under "
         "-ksp_monitor it takes them singly."},
        {is_among(ksp, " bcgsl cgls "),
         "The steps are those that this method reports, which are fewer than PETSc counts."},
        {is_among(ksp, " symmlq tfqmr "),
         "This method may move x once more after its last step; that is shown as a further step."},
        {richardson_of(ksp).scale != 1 && !richardson_of(ksp).scales_itself,
         "B includes the scale of Richardson's method."},
        {has_trust_region(ksp),
         "This method also stops at the edge of its trust region, which is shown as its limit."},
        {ksp->dscale, "This is the system after -ksp_diagonal_scale, and the residual is its own."},
        {left != NULL, "PETSc has taken the null space out of b, and the residual is that for what is left."},
        {matrix != source, "The preconditioner is built from another matrix than A."}};
    for (size_t k = 0; k < sizeof notes / sizeof *notes; ++k) {
        if (notes[k].applies) {
            snprintf(text + strlen(text), room - strlen(text), "note=%s\n", notes[k].words);
        }
    }
    return 0;
}

static PetscErrorCode begin_solve(Watch* watch, Mat matrix, Mat source)
{
    KSP ksp = watch->ksp;
    const char* prefix = ((PetscObject)ksp)->prefix;
    PetscInt rows = 0;
    char properties[1500];
    PetscCall(count_levels(watch));
    PetscCall(MatGetSize(matrix, &rows, NULL));
    PetscCall(PetscMalloc1(watch->rank == 0 && watch->ranks > 1 ? rows : 1, &watch->whole));
    PetscCall(VecDuplicate(ksp->vec_sol, &watch->work));
    PetscCall(VecCopy(ksp->vec_sol, watch->work));
    PetscCall(send_system(watch, matrix, source));
    snprintf(
        properties, sizeof properties, "krylov=%s\nmethod=%s\nlabel=%s\ntolerance=%.15g\nnorm=%s\ncycle=%s\n",
        name_of(ksp), ((PetscObject)watch->pc)->type_name, prefix ? prefix : "", ksp->rtol, norm_of(ksp),
        watch->levels > 1 && ((PC_MG*)watch->pc->data)->levels[watch->levels - 1]->cycles == PC_MG_CYCLE_W
            ? "W"
            : "V");
    PetscCall(write_notes(ksp, matrix, source, properties, sizeof properties));
    solverscope_preconditioner(guest, serve_preconditioner, watch);
    solverscope_smoothers(guest, watch->levels > 1 ? serve_sweep : NULL, watch);
    const double* whole = NULL;
    PetscCall(borrow(watch, ksp->vec_rhs, &whole));
    solverscope_begin(guest, whole, properties);
    return give_back(watch, ksp->vec_rhs, &whole);
}

static int ending_of(KSP ksp)
{
    const KSPConvergedReason reason = ksp->reason;
    if (reason >= 0) {
        const int is_at_radius =
            has_trust_region(ksp) && reason != KSP_CONVERGED_RTOL && reason != KSP_CONVERGED_ATOL;
        return reason == KSP_CONVERGED_ITERATING || reason == KSP_CONVERGED_ITS || is_at_radius
                   ? SOLVERSCOPE_UNSAID
                   : SOLVERSCOPE_CONVERGED;
    }
    if (reason == KSP_DIVERGED_DTOL || reason == KSP_DIVERGED_NANORINF) {
        return SOLVERSCOPE_DIVERGED;
    }
    return reason == KSP_DIVERGED_ITS ? SOLVERSCOPE_LIMIT : SOLVERSCOPE_BREAKDOWN;
}

/* Whether the work vector, which this overwrites, is within that share of `other`. */
static PetscErrorCode is_work_near(const Watch* watch, Vec other, PetscReal share, int* is_near)
{
    PetscReal distance = 0;
    PetscReal size = 0;
    PetscCall(VecAXPY(watch->work, -1, other));
    PetscCall(VecNorm(watch->work, NORM_2, &distance));
    PetscCall(VecNorm(other, NORM_2, &size));
    *is_near = distance <= share * size;
    return 0;
}

static PetscErrorCode end_solve(Watch* watch, Mat matrix)
{
    KSP ksp = watch->ksp;
    int is_last = 1;
    int is_solved = 0;
    if (watch->last_step < 0) {
        PetscCall(send_step(watch, watch->work, -1)); /* It still holds the start. */
    } else if (watch->has_iterate && ksp->reason > 0) {
        PetscCall(is_work_near(watch, ksp->vec_sol, 1e-11, &is_last));
    }
    if (!is_last || ksp->its > PetscMax(watch->last_step, 0)) {
        PetscCall(send_step(watch, ksp->vec_sol, -1));
    }
    /* A fixed number of steps, such as one direct solve, is judged by its residual. */
    if (ksp->reason == KSP_CONVERGED_ITS) {
        PetscCall(MatMult(matrix, ksp->vec_sol, watch->work));
        PetscCall(is_work_near(watch, ksp->vec_rhs, ksp->rtol, &is_solved));
    }
    const double* whole = NULL;
    PetscCall(borrow(watch, ksp->vec_sol, &whole));
    solverscope_end(guest, whole, is_solved ? SOLVERSCOPE_CONVERGED : ending_of(ksp));
    PetscCall(give_back(watch, ksp->vec_sol, &whole));
    return follow_until_released(watch);
}

/* The solves that set a preconditioner up, or that are parts of one, are told by their prefixes. PETSc
 * indents the output of all but the first three, which tells them from a user's like prefix. */
static int is_own_solve(KSP ksp)
{
    static const char* const inner[] = {"esteig_",    "pc_gamg_", "deflation_",  "pc_",        "mg_levels_",
                                        "mg_coarse_", "sub_",     "fieldsplit_", "redundant_", "telescope_"};
    const char* prefix = ((PetscObject)ksp)->prefix;
    const size_t count = ((PetscObject)ksp)->tablevel > 0 ? sizeof inner / sizeof *inner : 3;
    for (size_t k = 0; prefix && k < count; ++k) {
        const char* found = strstr(prefix, inner[k]);
        if (found && (found == prefix || found[-1] == '_')) {
            return 0;
        }
    }
    return !ksp->transpose_solve;
}

static PetscErrorCode finish(void)
{
    solverscope_close(guest);
    guest = NULL;
    return 0;
}

static PetscErrorCode decide_on_watching(Watch* watch, Mat matrix, int* is_watched)
{
    static int has_complained;
    char program[PETSC_MAX_PATH_LEN];
    PetscCallMPI(MPI_Comm_rank(watch->comm, &watch->rank));
    PetscCallMPI(MPI_Comm_size(watch->comm, &watch->ranks));
    if (PetscGlobalRank == 0 && !has_opened) {
        has_opened = 1;
        PetscCall(PetscGetProgramName(program, sizeof program));
        guest = solverscope_open(strrchr(program, '/') ? strrchr(program, '/') + 1 : program);
        PetscCall(PetscRegisterFinalize(finish));
    }
    *is_watched = solverscope_is_watched(guest) && has_entries(matrix);
    if (solverscope_is_watched(guest) && !*is_watched && !has_complained) {
        has_complained = 1;
        fprintf(stderr,
                "solverscope: solves with a matrix of type %s are passed over, since it has no entries%s\n",
                ((PetscObject)matrix)->type_name,
                strcmp(((PetscObject)watch->pc)->type_name, PCEISENSTAT) == 0
                    ? "; -pc_type eisenstat puts such a one in the place of A"
                    : "");
    }
    return broadcast(watch, is_watched, 1);
}

static PetscErrorCode solve_under_watch(KSP ksp, KspFunction solve)
{
    Watch watch = {.ksp = ksp, .pc = ksp->pc, .comm = PetscObjectComm((PetscObject)ksp), .last_step = -1};
    Mat matrix = NULL;
    Mat source = NULL;
    int is_watched = 0;
    if (!own_work) {
        PetscCall(PetscLogEventRegister("Solverscope", KSP_CLASSID, &own_work));
    }
    PetscCall(KSPGetOperators(ksp, &matrix, &source));
    PetscCall(decide_on_watching(&watch, matrix, &is_watched));
    if (!is_watched) {
        return solve(ksp);
    }
    PetscCall(begin_own_work());
    const int has_begun = begin_solve(&watch, matrix, source) == 0;
    PetscCall(end_own_work());
    const int is_monitored = has_begun && may_monitor(ksp);
    if (is_monitored) {
        PetscCall(KSPMonitorSet(ksp, monitor, &watch, NULL));
    }
    const PetscErrorCode error = solve(ksp);
    ksp->numbermonitors -= is_monitored;
    PetscCall(begin_own_work());
    if ((!has_begun || (!error && end_solve(&watch, matrix) != 0)) && guest) {
        solverscope_leave_(guest, "this system cannot be gathered on one rank");
    }
    PetscCall(PetscFree(watch.whole));
    PetscCall(VecDestroy(&watch.work));
    PetscCall(end_own_work());
    return error;
}

/* ---- Wrapping the types ---- */

static PetscErrorCode solve_as(int type, KSP ksp)
{
    const int is_outermost = depth++ == 0;
    const PetscErrorCode error = is_outermost && is_own_solve(ksp) ? solve_under_watch(ksp, types[type].solve)
                                                                   : types[type].solve(ksp);
    --depth;
    return error;
}

static PetscErrorCode create_as(int type, KspFunction solve, KSP ksp)
{
    PetscCall(types[type].create(ksp));
    types[type].solve = ksp->ops->solve;
    ksp->ops->solve = types[type].solve ? solve : NULL;
    return 0;
}

/* PETSc tells a constructor nothing about its type, so each type gets functions of its own. */
/* clang-format off */
#define TEN(DO, t) DO(t, 0) DO(t, 1) DO(t, 2) DO(t, 3) DO(t, 4) DO(t, 5) DO(t, 6) DO(t, 7) DO(t, 8) DO(t, 9)
#define ALL(DO) TEN(DO, 0) TEN(DO, 1) TEN(DO, 2) TEN(DO, 3) TEN(DO, 4) TEN(DO, 5) TEN(DO, 6) TEN(DO, 7)
#define DEFINE(t, u) \
    static PetscErrorCode solve_##t##u(KSP ksp) { return solve_as(10 * (t) + (u), ksp); } \
    static PetscErrorCode create_##t##u(KSP ksp) { return create_as(10 * (t) + (u), solve_##t##u, ksp); }
#define NAME(t, u) create_##t##u,
ALL(DEFINE)
static const KspFunction constructors[MOST_TYPES] = {ALL(NAME)};
/* clang-format on */

PETSC_EXTERN PetscErrorCode PetscDLLibraryRegister_solverscope(void)
{
    const char** names = NULL;
    int count = 0;
    if (types[0].create) {
        return 0;
    }
    PetscCall(KSPInitializePackage());
    PetscCall(PetscFunctionListGet(KSPList, &names, &count));
    for (int k = 0; k < count && k < MOST_TYPES && names[k]; ++k) {
        PetscCall(PetscFunctionListFind(KSPList, names[k], &types[k].create));
        PetscCall(KSPRegister(names[k], constructors[k]));
    }
    return PetscFree(names);
}
