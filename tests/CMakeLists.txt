set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
# The programs share the precompiled headers of their libraries, which needs one kind of position independence.
add_compile_options(-O1 -fPIC)
file(MAKE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/tests_autogen)

add_library(test_support STATIC support/checks.cpp)
target_link_libraries(test_support PUBLIC workbench Qt6::Test)
target_compile_definitions(test_support PUBLIC SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_precompile_headers(test_support PRIVATE <QTest> <QTemporaryDir> <Eigen/Dense> <Eigen/SparseCore> <random>)

# Each test_*.cpp below a folder is a program and a test.
function(add_tests_in folder support)
    file(GLOB_RECURSE files CONFIGURE_DEPENDS ${folder}/test_*.cpp)
    foreach(file ${files})
        get_filename_component(name ${file} NAME_WE)
        # AUTOMOC would compile a second, empty file for each test.
        set(generated ${CMAKE_CURRENT_BINARY_DIR}/tests_autogen/${name}.moc)
        add_custom_command(OUTPUT ${generated} COMMAND Qt6::moc -i ${file} -o ${generated} DEPENDS ${file})
        add_executable(${name} ${file} ${generated})
        target_include_directories(${name} PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/tests_autogen)
        target_link_libraries(${name} PRIVATE ${support})
        target_precompile_headers(${name} REUSE_FROM ${support})
        add_test(NAME ${name} COMMAND ${name})
        set_tests_properties(${name} PROPERTIES LABELS ${folder} TIMEOUT 900)
    endforeach()
endfunction()

add_tests_in(solvers test_support)
add_tests_in(workbench test_support)
add_tests_in(papers test_support)

add_library(wrong_entry OBJECT solvers/experiment/wrong_entry.cpp)
target_link_libraries(wrong_entry PRIVATE solvers)
add_test(NAME test_wrong_entry_does_not_link
    COMMAND ${CMAKE_CXX_COMPILER} $<TARGET_OBJECTS:wrong_entry> $<TARGET_FILE:solvers> -o wrong_entry)
set_tests_properties(test_wrong_entry_does_not_link
    PROPERTIES PASS_REGULAR_EXPRESSION "undefined [^\n]*jacobiKind")

# scripts/fuzz links this; here it is only kept compiling.
add_library(fuzz_targets OBJECT fuzz/fuzz_parsers.cpp)
target_link_libraries(fuzz_targets PRIVATE workbench)

add_library(window_support STATIC support/window_driver.cpp)
target_link_libraries(window_support PUBLIC test_support app)
target_compile_definitions(window_support PUBLIC PROGRAM="$<TARGET_FILE:solverscope>"
    BUILD_DIR="${PROJECT_BINARY_DIR}" CMAKE_PROGRAM="${CMAKE_COMMAND}")
target_precompile_headers(window_support PRIVATE <QTest> <QSignalSpy> <QMainWindow> <random> ${WINDOW_HEADERS})
add_dependencies(window_support solverscope)

add_tests_in(widgets window_support)
add_tests_in(app window_support)
# They share one display, and so its clipboard.
set_tests_properties(test_window test_doctor_panel test_stress PROPERTIES RESOURCE_LOCK clipboard)

# The clients, and the web pages in a browser, are tested from Python. The system's own comes first, since the packages are installed for it.
function(has_scipy result candidate)
    execute_process(COMMAND ${candidate} -c "import scipy" RESULT_VARIABLE failed OUTPUT_QUIET ERROR_QUIET)
    if(failed)
        set(${result} FALSE PARENT_SCOPE)
    endif()
endfunction()
find_program(PYTHON_WITH_SCIPY python3 HINTS /usr/bin VALIDATOR has_scipy)
foreach(name python c petsc browser)
    if(PYTHON_WITH_SCIPY)
        add_test(NAME test_${name}_client COMMAND ${PYTHON_WITH_SCIPY} -B ${CMAKE_CURRENT_SOURCE_DIR}/clients/test_${name}.py -v)
    else()
        add_test(NAME test_${name}_client COMMAND ${CMAKE_COMMAND} -E echo "SKIP: no Python with SciPy was found")
    endif()
    set(home ${CMAKE_CURRENT_BINARY_DIR}/home)
    set_tests_properties(test_${name}_client PROPERTIES LABELS clients TIMEOUT 900 ENVIRONMENT
        "SOLVERSCOPE=$<TARGET_FILE:solverscope>;PYTHONPATH=${PROJECT_SOURCE_DIR}/clients/python;OPENBLAS_NUM_THREADS=1;\
XDG_CACHE_HOME=${home};XDG_CONFIG_HOME=${home};XDG_DATA_HOME=${home};IPYTHONDIR=${home};BUILD_DIR=${PROJECT_BINARY_DIR}")
endforeach()
set_tests_properties(test_browser_client PROPERTIES TIMEOUT 2400)
