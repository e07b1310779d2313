# What is installed, and the Debian package. Examples, studies and lessons are compiled into the program.
include(GNUInstallDirs)

install(TARGETS solverscope)
install(FILES solverscope.desktop DESTINATION ${CMAKE_INSTALL_DATADIR}/applications)
install(FILES ../resources/icons/solverscope.svg DESTINATION ${CMAKE_INSTALL_DATADIR}/icons/hicolor/scalable/apps)
install(FILES completion.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME solverscope)
install(FILES completion.zsh DESTINATION ${CMAKE_INSTALL_DATADIR}/zsh/vendor-completions RENAME _solverscope)
install(FILES ../README.md ../LICENSE ../CITATION.cff copyright DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/solverscope)
install(DIRECTORY ../docs DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/solverscope)

install(DIRECTORY ../clients/python/solverscope DESTINATION lib/python3/dist-packages PATTERN __pycache__ EXCLUDE)
install(FILES ../clients/c/solverscope.h DESTINATION include)
install(FILES ../clients/c/SolverscopeConfig.cmake DESTINATION share/cmake/Solverscope)
install(FILES ../clients/c/solverscope.h ../clients/c/solverscope.f90 ../clients/petsc/solverscope_petsc.c
    DESTINATION ${CMAKE_INSTALL_DATADIR}/solverscope)

install(FILES ${PROJECT_BINARY_DIR}/app/solverscope.1.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME solverscope)
set(CPACK_PACKAGE_CONTACT "The Solverscope authors" CACHE STRING "The package's maintainer, with an address")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "workbench that shows why an iterative solver converges")
set(CPACK_PACKAGE_DESCRIPTION
"Pick a model problem or load a matrix, pick a smoother, preconditioner or
multigrid cycle, and watch the error, its Fourier spectrum, the eigenvalues
and the sparsity patterns while it solves. With lessons and a command line.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION math)
# The linked libraries are found by dpkg-shlibdeps; plugins and fonts are loaded at run time.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "qt6-qpa-plugins, qt6-wayland, fonts-inter, fonts-dejavu-core")
if(Qt6_VERSION VERSION_GREATER_EQUAL 6.7) # The plug-ins for the icons have a package of their own.
    string(APPEND CPACK_DEBIAN_PACKAGE_DEPENDS ", qt6-svg-plugins")
endif()
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "libgl1-mesa-dri, python3-scipy")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "ffmpeg,  libpetsc-real-dev")
include(CPack)
