/* Solves the system in the PETSc binary file -f as the options say, and prints the seconds for set-up and
 * solve and the true relative residual.
 *
 * -coordinates FILE   a PETSc vector of the nodes' coordinates, which gives the rigid-body modes
 * -pressure_mass M    the Schur complement is preconditioned by −M times the identity
 */
#include <petscksp.h>

static PetscErrorCode attachRigidBodyModes(Mat a, const char* path)
{
    PetscViewer viewer = NULL;
    Vec coordinates = NULL;
    MatNullSpace modes = NULL;
    PetscCall(PetscViewerBinaryOpen(PETSC_COMM_WORLD, path, FILE_MODE_READ, &viewer));
    PetscCall(MatCreateVecs(a, &coordinates, NULL));
    PetscCall(VecLoad(coordinates, viewer));
    PetscCall(MatNullSpaceCreateRigidBody(coordinates, &modes));
    return MatSetNearNullSpace(a, modes);
}

static PetscErrorCode useMassForSchurComplement(KSP solver, Mat a, PetscReal mass)
{
    PC split = NULL;
    IS pressures = NULL;
    PetscInt count = 0;
    Mat standIn = NULL;
    PetscCall(MatFindZeroDiagonals(a, &pressures));
    PetscCall(ISGetSize(pressures, &count));
    PetscCall(MatCreateConstantDiagonal(PETSC_COMM_WORLD, count, count, count, count, -mass, &standIn));
    PetscCall(KSPGetPC(solver, &split));
    return PCFieldSplitSetSchurPre(split, PC_FIELDSPLIT_SCHUR_PRE_USER, standIn);
}

static PetscErrorCode timeSolve(KSP solver, Mat a, Vec b, Vec x)
{
    Vec residual = NULL;
    PetscReal norms[2] = {0, 0};
    const double start = MPI_Wtime();
    PetscCall(KSPSolve(solver, b, x));
    const double seconds = MPI_Wtime() - start;
    PetscCall(VecDuplicate(b, &residual));
    PetscCall(MatResidual(a, b, x, residual));
    PetscCall(VecNorm(residual, NORM_2, &norms[0]));
    PetscCall(VecNorm(b, NORM_2, &norms[1]));
    return PetscPrintf(PETSC_COMM_WORLD, "%g %g\n", seconds, norms[0] / norms[1]);
}

static PetscErrorCode loadSystem(Mat* a, Vec* b, Vec* x)
{
    char path[PETSC_MAX_PATH_LEN] = "";
    PetscViewer viewer = NULL;
    PetscCall(PetscOptionsGetString(NULL, NULL, "-f", path, sizeof path, NULL));
    PetscCall(PetscViewerBinaryOpen(PETSC_COMM_WORLD, path, FILE_MODE_READ, &viewer));
    PetscCall(MatCreate(PETSC_COMM_WORLD, a));
    PetscCall(MatSetFromOptions(*a));
    PetscCall(MatLoad(*a, viewer));
    PetscCall(MatSetOption(*a, MAT_SYMMETRIC, PETSC_TRUE));
    PetscCall(MatCreateVecs(*a, x, b));
    return VecLoad(*b, viewer);
}

int main(int argc, char** argv)
{
    char coordinates[PETSC_MAX_PATH_LEN] = "";
    PetscReal mass = 0;
    Mat a = NULL;
    Vec b = NULL;
    Vec x = NULL;
    KSP solver = NULL;

    PetscCall(PetscInitialize(&argc, &argv, NULL, NULL));
    PetscCall(PetscOptionsGetString(NULL, NULL, "-coordinates", coordinates, sizeof coordinates, NULL));
    PetscCall(PetscOptionsGetReal(NULL, NULL, "-pressure_mass", &mass, NULL));
    PetscCall(loadSystem(&a, &b, &x));
    if (mass == 0) {
        PetscCall(MatSetOption(a, MAT_SPD, PETSC_TRUE));
    }
    if (coordinates[0] != '\0') {
        PetscCall(attachRigidBodyModes(a, coordinates));
    }
    PetscCall(KSPCreate(PETSC_COMM_WORLD, &solver));
    PetscCall(KSPSetOperators(solver, a, a));
    PetscCall(KSPSetFromOptions(solver));
    if (mass != 0) {
        PetscCall(useMassForSchurComplement(solver, a, mass));
    }
    PetscCall(timeSolve(solver, a, b, x));
    return PetscFinalize();
}
