/* Solves a system from a PETSc binary file with hypre, to a relative residual of 1e-8, and prints the seconds
 * for set-up and solve and the true relative residual.
 *
 *     hypre_peer FILE NX NY NZ pfmg|constant-pfmg|smg|cg-pfmg|cg-smg|cg-amg VARIANT
 */
#include <HYPRE.h>
#include <HYPRE_parcsr_ls.h>
#include <HYPRE_struct_ls.h>

#include <endian.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const double tolerance = 1e-8;

typedef struct {
    int size;
    int entries;
    int* lengths;
    int* columns;
    double* values;
    double* rhs;
} System;

static void* readBigEndian(FILE* file, size_t count, size_t width)
{
    void* data = malloc(count * width);
    if (file == NULL || data == NULL || fread(data, width, count, file) != count) {
        exit(2);
    }
    for (size_t k = 0; k < count; ++k) {
        if (width == 4) {
            ((uint32_t*)data)[k] = be32toh(((uint32_t*)data)[k]);
        } else {
            ((uint64_t*)data)[k] = be64toh(((uint64_t*)data)[k]);
        }
    }
    return data;
}

static System readSystem(const char* path)
{
    FILE* file = fopen(path, "rb");
    const int* header = readBigEndian(file, 4, 4);
    System system = {.size = header[1], .entries = header[3]};
    system.lengths = readBigEndian(file, system.size, 4);
    system.columns = readBigEndian(file, header[3], 4);
    system.values = readBigEndian(file, header[3], 8);
    free(readBigEndian(file, 2, 4));
    system.rhs = readBigEndian(file, system.size, 8);
    fclose(file);
    return system;
}

static double relativeResidual(const System* system, const double* x)
{
    double residual = 0;
    double rhs = 0;
    for (int i = 0, k = 0; i < system->size; ++i) {
        double r = system->rhs[i];
        for (const int end = k + system->lengths[i]; k < end; ++k) {
            r -= system->values[k] * x[system->columns[k]];
        }
        residual += r * r;
        rhs += system->rhs[i] * system->rhs[i];
    }
    return sqrt(residual / rhs);
}

/* A symmetric star stencil whose entries are those of the last row throughout. */
static HYPRE_StructMatrix constantMatrix(const System* system, HYPRE_StructGrid grid, int dim)
{
    int numbers[7] = {0, 1, 2, 3, 4, 5, 6};
    double values[7] = {0};
    HYPRE_StructStencil stencil = NULL;
    HYPRE_StructStencilCreate(dim, 2 * dim + 1, &stencil);
    for (int e = 0; e <= 2 * dim; ++e) {
        int offset[3] = {(e == 2) - (e == 1), (e == 4) - (e == 3), (e == 6) - (e == 5)};
        HYPRE_StructStencilSetElement(stencil, e, offset);
        values[e] = system->values[system->entries - 1 - (e + 1) / 2];
    }
    HYPRE_StructMatrix a = NULL;
    HYPRE_StructMatrixCreate(MPI_COMM_WORLD, grid, stencil, &a);
    HYPRE_StructMatrixSetConstantEntries(a, 2 * dim + 1, numbers);
    HYPRE_StructMatrixInitialize(a);
    HYPRE_StructMatrixSetConstantValues(a, 2 * dim + 1, numbers, values);
    HYPRE_StructMatrixAssemble(a);
    return a;
}

/* The lower half of a symmetric star stencil. */
static HYPRE_StructMatrix structMatrix(const System* system, HYPRE_StructGrid grid, int dim, int* low,
                                       int* high)
{
    const int strides[4] = {0, 1, high[0] - low[0] + 1, (high[0] - low[0] + 1) * (high[1] - low[1] + 1)};
    int entries[4] = {0, 1, 2, 3};
    HYPRE_StructStencil stencil = NULL;
    HYPRE_StructStencilCreate(dim, dim + 1, &stencil);
    for (int e = 0; e <= dim; ++e) {
        int offset[3] = {-(e == 1), -(e == 2), -(e == 3)};
        HYPRE_StructStencilSetElement(stencil, e, offset);
    }
    double* values = calloc((size_t)system->size * (dim + 1), sizeof(double));
    for (int i = 0, k = 0; i < system->size; ++i) {
        for (const int end = k + system->lengths[i]; k < end; ++k) {
            for (int e = 0; e <= dim; ++e) {
                values[i * (dim + 1) + e] += i - system->columns[k] == strides[e] ? system->values[k] : 0;
            }
        }
    }
    HYPRE_StructMatrix a = NULL;
    HYPRE_StructMatrixCreate(MPI_COMM_WORLD, grid, stencil, &a);
    HYPRE_StructMatrixSetSymmetric(a, 1);
    HYPRE_StructMatrixInitialize(a);
    HYPRE_StructMatrixSetBoxValues(a, low, high, dim + 1, entries, values);
    HYPRE_StructMatrixAssemble(a);
    free(values);
    return a;
}

/* Variants: 0 red-black V(1,1), 1 red-black V(2,1), both on star stencils; 2 weighted Jacobi on Galerkin's.
 */
static HYPRE_StructSolver structMultigrid(int isPfmg, int isPreconditioner, int variant)
{
    HYPRE_StructSolver solver = NULL;
    if (!isPfmg) {
        HYPRE_StructSMGCreate(MPI_COMM_WORLD, &solver);
        HYPRE_StructSMGSetTol(solver, isPreconditioner ? 0 : tolerance);
        HYPRE_StructSMGSetMaxIter(solver, isPreconditioner ? 1 : 60);
        HYPRE_StructSMGSetZeroGuess(solver);
        return solver;
    }
    HYPRE_StructPFMGCreate(MPI_COMM_WORLD, &solver);
    HYPRE_StructPFMGSetTol(solver, isPreconditioner ? 0 : tolerance);
    HYPRE_StructPFMGSetMaxIter(solver, isPreconditioner ? 1 : 60);
    HYPRE_StructPFMGSetZeroGuess(solver);
    HYPRE_StructPFMGSetRelaxType(solver, variant == 2 ? 1 : 2);
    HYPRE_StructPFMGSetRAPType(solver, variant == 2 ? 0 : 1);
    HYPRE_StructPFMGSetNumPreRelax(solver, variant == 1 ? 2 : 1);

    return solver;
}

static double solveOnGrid(const System* system, int* high, const char* method, int variant, double* solution)
{
    const int dim = high[2] > 0 ? 3 : 2;
    /* PFMG keeps the even indices, so 2^k − 1 nodes are best counted from 1. */
    const int first = high[0] % 4 == 2;
    int low[3] = {first, first, first};
    for (int d = 0; d < 3; ++d) {
        high[d] += first;
    }
    HYPRE_StructGrid grid = NULL;
    HYPRE_StructGridCreate(MPI_COMM_WORLD, dim, &grid);
    HYPRE_StructGridSetExtents(grid, low, high);
    HYPRE_StructGridAssemble(grid);
    HYPRE_StructMatrix a = strstr(method, "constant") != NULL ? constantMatrix(system, grid, dim)
                                                              : structMatrix(system, grid, dim, low, high);
    HYPRE_StructVector vectors[2];
    for (int k = 0; k < 2; ++k) {
        HYPRE_StructVectorCreate(MPI_COMM_WORLD, grid, &vectors[k]);
        HYPRE_StructVectorInitialize(vectors[k]);
        HYPRE_StructVectorSetBoxValues(vectors[k], low, high, k == 0 ? system->rhs : solution);
        HYPRE_StructVectorAssemble(vectors[k]);
    }
    const double start = MPI_Wtime();
    const int isPfmg = strstr(method, "pfmg") != NULL;
    const int usesCg = strncmp(method, "cg", 2) == 0;
    HYPRE_StructSolver solver = structMultigrid(isPfmg, usesCg, variant);
    HYPRE_PtrToStructSolverFcn setUp = isPfmg ? HYPRE_StructPFMGSetup : HYPRE_StructSMGSetup;
    HYPRE_PtrToStructSolverFcn solve = isPfmg ? HYPRE_StructPFMGSolve : HYPRE_StructSMGSolve;
    if (usesCg) {
        HYPRE_StructSolver preconditioner = solver;
        HYPRE_StructPCGCreate(MPI_COMM_WORLD, &solver);
        HYPRE_StructPCGSetTol(solver, tolerance);
        HYPRE_StructPCGSetTwoNorm(solver, 1);
        HYPRE_StructPCGSetMaxIter(solver, 100);
        HYPRE_StructPCGSetPrecond(solver, solve, setUp, preconditioner);
        setUp = HYPRE_StructPCGSetup;
        solve = HYPRE_StructPCGSolve;
    }
    setUp(solver, a, vectors[0], vectors[1]);
    solve(solver, a, vectors[0], vectors[1]);
    const double seconds = MPI_Wtime() - start;
    HYPRE_StructVectorGetBoxValues(vectors[1], low, high, solution);
    return seconds;
}

/* Variants: 0 hypre's defaults, 1 its older ones (Falgout, classical), 2 one level of aggressive coarsening,
 * 3 the threshold that its manual recommends in 3D. */
static double solveAlgebraically(const System* system, int variant, double* solution)
{
    const int n = system->size;
    int* rows = malloc(n * sizeof(int));
    for (int i = 0; i < n; ++i) {
        rows[i] = i;
    }
    HYPRE_IJMatrix matrix = NULL;
    HYPRE_ParCSRMatrix a = NULL;
    HYPRE_IJMatrixCreate(MPI_COMM_WORLD, 0, n - 1, 0, n - 1, &matrix);
    HYPRE_IJMatrixSetObjectType(matrix, HYPRE_PARCSR);
    HYPRE_IJMatrixInitialize(matrix);
    HYPRE_IJMatrixSetValues(matrix, n, system->lengths, rows, system->columns, system->values);
    HYPRE_IJMatrixAssemble(matrix);
    HYPRE_IJMatrixGetObject(matrix, (void**)&a);
    HYPRE_IJVector handles[2];
    HYPRE_ParVector vectors[2];
    for (int k = 0; k < 2; ++k) {
        HYPRE_IJVectorCreate(MPI_COMM_WORLD, 0, n - 1, &handles[k]);
        HYPRE_IJVectorSetObjectType(handles[k], HYPRE_PARCSR);
        HYPRE_IJVectorInitialize(handles[k]);
        HYPRE_IJVectorSetValues(handles[k], n, rows, k == 0 ? system->rhs : solution);
        HYPRE_IJVectorAssemble(handles[k]);
        HYPRE_IJVectorGetObject(handles[k], (void**)&vectors[k]);
    }
    const double start = MPI_Wtime();
    HYPRE_Solver amg = NULL;
    HYPRE_Solver cg = NULL;
    HYPRE_BoomerAMGCreate(&amg);
    HYPRE_BoomerAMGSetTol(amg, 0);
    HYPRE_BoomerAMGSetMaxIter(amg, 1);
    HYPRE_BoomerAMGSetAggNumLevels(amg, variant == 2);
    HYPRE_BoomerAMGSetStrongThreshold(amg, variant == 3 ? 0.5 : 0.25);
    if (variant == 1) {
        HYPRE_BoomerAMGSetOldDefault(amg);
    }
    HYPRE_ParCSRPCGCreate(MPI_COMM_WORLD, &cg);
    HYPRE_ParCSRPCGSetTol(cg, tolerance);
    HYPRE_ParCSRPCGSetTwoNorm(cg, 1);
    HYPRE_ParCSRPCGSetPrecond(cg, HYPRE_BoomerAMGSolve, HYPRE_BoomerAMGSetup, amg);
    HYPRE_ParCSRPCGSetup(cg, a, vectors[0], vectors[1]);
    HYPRE_ParCSRPCGSolve(cg, a, vectors[0], vectors[1]);
    const double seconds = MPI_Wtime() - start;
    HYPRE_IJVectorGetValues(handles[1], n, rows, solution);
    free(rows);
    return seconds;
}

int main(int argc, char** argv)
{
    if (argc != 7) {
        return 2;
    }
    MPI_Init(&argc, &argv);
    HYPRE_Init();
    const System system = readSystem(argv[1]);
    int high[3] = {atoi(argv[2]) - 1, atoi(argv[3]) - 1, atoi(argv[4]) - 1};
    double* x = calloc(system.size, sizeof(double));
    const double seconds = strcmp(argv[5], "cg-amg") == 0
                               ? solveAlgebraically(&system, atoi(argv[6]), x)
                               : solveOnGrid(&system, high, argv[5], atoi(argv[6]), x);
    printf("%g %g\n", seconds, relativeResidual(&system, x));
    HYPRE_Finalize();
    return MPI_Finalize();
}
