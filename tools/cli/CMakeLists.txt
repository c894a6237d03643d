# The `spherenuc` command: everything that is done with a run once it has been sampled.
spherenuc_sources(sources .)
add_executable(spherenuc ${sources})
target_link_libraries(spherenuc PRIVATE spherenuc_core CLI11::CLI11 nlohmann_json::nlohmann_json)
foreach(layer input store analysis theory voronoi)
  if(TARGET spherenuc_${layer})
    target_link_libraries(spherenuc PRIVATE spherenuc_${layer})
  endif()
endforeach()
target_compile_options(spherenuc PRIVATE -O1) # The work is in the libraries.
set_source_files_properties(main.cpp
  PROPERTIES COMPILE_DEFINITIONS SPHERENUC_VERSION="${PROJECT_VERSION}")

foreach(name info profile coexistence fit voronoi virial export)
  if("${sources}" MATCHES "/${name}(_command)?\\.cpp")
    set_property(SOURCE commands.cpp APPEND PROPERTY COMPILE_DEFINITIONS HAS_${name})
  endif()
endforeach()
