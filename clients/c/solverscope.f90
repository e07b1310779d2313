! The calls of solverscope.h for Fortran. Indices count from starts(1), and texts end with c_null_char.
!
!     cc -c -x c -DSOLVERSCOPE_EXPORT solverscope.h -o solverscope_c.o
!     gfortran solverscope.f90 program.f90 solverscope_c.o
module solverscope
    use, intrinsic :: iso_c_binding
    implicit none

    integer(c_int), parameter :: solverscope_unsaid = 0, solverscope_converged = 1, solverscope_limit = 2, &
                                 solverscope_diverged = 3, solverscope_breakdown = 4

    interface
        type(c_ptr) function solverscope_open(name) bind(c)
            import
            character(kind=c_char), intent(in) :: name(*)
        end function

        subroutine solverscope_matrix(guest, size, starts, indices, values, properties) bind(c)
            import
            type(c_ptr), value :: guest
            integer(c_int), value :: size
            integer(c_int32_t), intent(in) :: starts(*), indices(*)
            real(c_double), intent(in) :: values(*)
            character(kind=c_char), intent(in) :: properties(*)
        end subroutine

        subroutine solverscope_level(guest, kind, level, rows, columns, starts, indices, values) bind(c)
            import
            type(c_ptr), value :: guest
            character(kind=c_char), value :: kind
            integer(c_int), value :: level, rows, columns
            integer(c_int32_t), intent(in) :: starts(*), indices(*)
            real(c_double), intent(in) :: values(*)
        end subroutine

        subroutine solverscope_modes(guest, count, vectors) bind(c)
            import
            type(c_ptr), value :: guest
            integer(c_int), value :: count
            real(c_double), intent(in) :: vectors(*)
        end subroutine

        subroutine solverscope_preconditioner(guest, apply, context) bind(c)
            import
            type(c_ptr), value :: guest, context
            type(c_funptr), value :: apply
        end subroutine

        subroutine solverscope_smoothers(guest, sweep, context) bind(c)
            import
            type(c_ptr), value :: guest, context
            type(c_funptr), value :: sweep
        end subroutine

        subroutine solverscope_begin(guest, b, properties) bind(c)
            import
            type(c_ptr), value :: guest
            real(c_double), intent(in) :: b(*)
            character(kind=c_char), intent(in) :: properties(*)
        end subroutine

        subroutine solverscope_step(guest, x, residual) bind(c)
            import
            type(c_ptr), value :: guest
            real(c_double), intent(in) :: x(*)
            real(c_double), value :: residual
        end subroutine

        subroutine solverscope_end(guest, x, ending) bind(c)
            import
            type(c_ptr), value :: guest
            real(c_double), intent(in) :: x(*)
            integer(c_int), value :: ending
        end subroutine

        subroutine solverscope_close(guest) bind(c)
            import
            type(c_ptr), value :: guest
        end subroutine
    end interface
end module
