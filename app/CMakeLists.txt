collect_sources(sources)
list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
add_library(app STATIC ${sources})
set_target_properties(app PROPERTIES AUTOMOC ON)
target_compile_definitions(app PRIVATE SOLVERSCOPE_VERSION="${PROJECT_VERSION}")
target_link_libraries(app PUBLIC widgets)
target_precompile_headers(app PRIVATE ${WINDOW_HEADERS})

set(resource_folder ${PROJECT_SOURCE_DIR}/resources)
file(GLOB_RECURSE resources CONFIGURE_DEPENDS ${resource_folder}/*)
qt_add_resources(app resources PREFIX / BASE ${resource_folder} FILES ${resources})

add_executable(solverscope main.cpp)
target_link_libraries(solverscope PRIVATE app)
