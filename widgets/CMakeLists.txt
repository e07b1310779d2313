collect_sources(sources)
add_library(widgets STATIC ${sources})
compile_in_batches(widgets)
set_target_properties(widgets PROPERTIES AUTOMOC ON)
target_link_libraries(widgets
    PUBLIC workbench Qt6::Widgets Qt6::Svg
    PRIVATE VTK::ChartsCore VTK::CommonDataModel VTK::FiltersCore VTK::RenderingContext2D VTK::RenderingCore
            VTK::RenderingOpenGL2)
target_precompile_headers(widgets PRIVATE ${WINDOW_HEADERS})
