collect_sources(sources)
list(FILTER sources EXCLUDE REGEX "/(main|allocator)\\.cpp$")
add_library(app STATIC ${sources})
compile_in_batches(app)
optimise_lightly(app)
set_target_properties(app PROPERTIES AUTOMOC ON)
target_compile_definitions(app PRIVATE SOLVERSCOPE_VERSION="${PROJECT_VERSION}")
target_link_libraries(app PUBLIC widgets PRIVATE CLI11::CLI11 PkgConfig::WebP VTK::IOLegacy VTK::IOXML)
target_precompile_headers(app PRIVATE ${WINDOW_HEADERS})

# CLI11 takes long to optimise, and parses a few words once.
set_source_files_properties(cli/option_parser.cpp
    PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON SKIP_PRECOMPILE_HEADERS ON COMPILE_OPTIONS -O0)

set(resource_folder ${PROJECT_SOURCE_DIR}/resources)
file(GLOB_RECURSE resources CONFIGURE_DEPENDS ${resource_folder}/*)
qt_add_resources(app resources PREFIX / BASE ${resource_folder} FILES ${resources})
file(GLOB manual CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/docs/*.md ${PROJECT_SOURCE_DIR}/docs/gallery/*)
qt_add_resources(app manual PREFIX / BASE ${PROJECT_SOURCE_DIR} FILES ${manual} ${PROJECT_SOURCE_DIR}/README.md)
# The program builds the plug-in for PETSc from these.
qt_add_resources(app clients PREFIX / BASE ${PROJECT_SOURCE_DIR}
    FILES ${PROJECT_SOURCE_DIR}/clients/c/solverscope.h ${PROJECT_SOURCE_DIR}/clients/petsc/solverscope_petsc.c)

add_library(allocator OBJECT allocator.cpp)
if(SOLVERSCOPE_JEMALLOC)
    target_link_libraries(allocator PUBLIC PkgConfig::Jemalloc)
endif()

add_executable(solverscope main.cpp)
target_link_libraries(solverscope PRIVATE app allocator)
add_custom_command(TARGET solverscope POST_BUILD
    COMMAND solverscope --man > solverscope.1
    COMMAND gzip --best --no-name --force solverscope.1)
