foreach(name in_process cycle_server)
    add_executable(benchmark_${name} ${name}.cpp)
    target_link_libraries(benchmark_${name} PRIVATE workbench allocator)
endforeach()

add_executable(benchmark_window window.cpp)
target_link_libraries(benchmark_window PRIVATE app allocator)

add_custom_target(benchmarks DEPENDS solverscope benchmark_in_process benchmark_cycle_server benchmark_window)
