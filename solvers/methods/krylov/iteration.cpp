#include "solvers/methods/krylov/iteration.h"

#include "solvers/core/stages.h"
#include "solvers/linalg/scratch.h"

#include <fmt/format.h>

namespace solverscope {
namespace {

/// Whether u·Bv and v·Bu differ for random vectors. A method vouches only for the symmetry that its form
/// guarantees, and may have it all the same.
bool showsAsymmetry(const Method& method)
{
    constexpr double roundingShare = 1e-10;
    const Vector u = randomVector(method.matrix().size(), 20'011);
    const Vector v = randomVector(u.size(), 1'952'443);
    Vector imageOfU(u.size());
    Vector imageOfV(u.size());
    method.apply(u, imageOfU);
    method.apply(v, imageOfV);
    return !(std::abs(u.dot(imageOfV) - v.dot(imageOfU)) <=
             roundingShare * (safeNorm(imageOfU) + safeNorm(imageOfV)));
}

} // namespace

PreconditionedSystem::PreconditionedSystem(const Method& method, Side side) : m_matrix(&method.matrix())
{
    if (side != Side::Symmetric) {
        (side == Side::Left ? m_halves.left : m_halves.right) = [&method](const Vector& r, Vector& z) {
            precondition(method, r, z);
        };
    } else if (std::optional<Halves> halves = method.halves()) {
        m_halves = std::move(*halves);
    } else {
        throw InputError("krylov.side",
                         "symmetric preconditioning needs B as a product of two factors, and " +
                             method.title() +
                             " is not; choose left or right, Jacobi or an incomplete factorisation, or CG");
    }
}

void PreconditionedSystem::apply(const Vector& v, Vector& direction, Vector& image) const
{
    if (hasRight()) {
        m_halves.right(v, direction);
    } else {
        direction = v;
    }
    if (!hasLeft()) {
        m_matrix->apply(direction, image);
        return;
    }
    Scratch plain(v.size());
    m_matrix->apply(direction, plain);
    m_halves.left(plain, image);
}

void PreconditionedSystem::residual(const Vector& b, const Vector& x, Vector& r) const
{
    m_matrix->residual(b, x, r);
    if (hasLeft()) {
        Scratch plain(r.size());
        plain.swap(r);
        m_halves.left(plain, r);
    }
}

void precondition(const Method& method, const Vector& r, Vector& z)
{
    method.apply(r, z);
    announceEndOfApplication();
}

Parameter sideParameter()
{
    return Parameter::choice("side", "Side", {"right", "left", "symmetric"},
                             "On the right the iteration works with the true residual r, on the left with B "
                             "r; symmetric puts one factor of B on each side.")
        .carried();
}

Parameter sweepsParameter()
{
    return Parameter::integer("sweeps", "Sweeps σ", 1, {1, 100},
                              "Steps of the method, from zero, that make one application of B.")
        .carried();
}

Side sideOf(const Settings& settings)
{
    if (settings.text("side") == "symmetric") {
        return Side::Symmetric;
    }
    return settings.text("side") == "left" ? Side::Left : Side::Right;
}

PetscCounterpart petscWithSide(const Settings& settings, const std::string& type)
{
    return {
        fmt::format("-ksp_type {} -ksp_pc_side {}", type, sideOf(settings) == Side::Left ? "left" : "right"),
        {sideOf(settings) == Side::Symmetric ? "" : "side"}};
}

void requireLinear(const Method& method, const std::string& name)
{
    // In a guest that is a fault to be watched, and the doctor names it.
    if (!method.isLinear() && !method.anatomy().isOfGuest) {
        throw InputError("krylov", fmt::format("{} needs a linear preconditioner, and {} is not; "
                                               "use a flexible method, gcr or gmres on the right",
                                               name, method.title()));
    }
}

std::optional<Finding> findAsymmetry(const Method& method, const std::string& name)
{
    if (!method.matrix().isSymmetric()) {
        const char* const fault =
            method.matrix().isComplex() ? " assumes a Hermitian matrix" : " assumes a symmetric matrix";
        return Finding{"not-symmetric", name + fault + ", and this one is not. Use GMRES or BiCGSTAB."};
    }
    if (!method.isSymmetric() && showsAsymmetry(method)) {
        return Finding{"not-symmetric", name + " assumes a symmetric preconditioner, and " + method.title() +
                                            " is not. Choose a symmetric one, or use GMRES or BiCGSTAB."};
    }
    return std::nullopt;
}

void requireNonZero(double value, const char* name, const char* quantity)
{
    if (value == 0) {
        throw Breakdown(
            {"krylov-breakdown",
             fmt::format("{} breaks down: {} vanishes. Try another start, preconditioner or Krylov method.",
                         name, quantity)});
    }
}

} // namespace solverscope
