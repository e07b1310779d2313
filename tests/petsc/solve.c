/* Solves the system in the PETSc binary file -f as the options say, and prints the steps and the reason. */
#include <petscksp.h>

int main(int argc, char** argv)
{
    char path[PETSC_MAX_PATH_LEN] = "";
    PetscViewer viewer = NULL;
    Mat a = NULL;
    Vec b = NULL;
    Vec x = NULL;
    KSP solver = NULL;
    PetscInt steps = 0;
    KSPConvergedReason reason = KSP_CONVERGED_ITERATING;

    PetscCall(PetscInitialize(&argc, &argv, NULL, NULL));
    PetscCall(PetscOptionsGetString(NULL, NULL, "-f", path, sizeof path, NULL));
    PetscCall(PetscViewerBinaryOpen(PETSC_COMM_WORLD, path, FILE_MODE_READ, &viewer));
    PetscCall(MatCreate(PETSC_COMM_WORLD, &a));
    PetscCall(MatSetFromOptions(a));
    PetscCall(MatLoad(a, viewer));
    PetscCall(MatCreateVecs(a, &x, &b));
    PetscCall(VecLoad(b, viewer));
    PetscCall(KSPCreate(PETSC_COMM_WORLD, &solver));
    PetscCall(KSPSetOperators(solver, a, a));
    PetscCall(KSPSetFromOptions(solver));
    PetscCall(KSPSolve(solver, b, x));
    PetscCall(KSPGetIterationNumber(solver, &steps));
    PetscCall(KSPGetConvergedReason(solver, &reason));
    PetscCall(PetscPrintf(PETSC_COMM_WORLD, "%" PetscInt_FMT " %d\n", steps, (int)reason));
    return PetscFinalize();
}
