# The `spherenuc` command: everything that is done with a run once it has been sampled.
spherenuc_sources(sources .)
add_executable(spherenuc ${sources})
target_link_libraries(spherenuc PRIVATE spherenuc_theory CLI11::CLI11 nlohmann_json::nlohmann_json)
target_compile_options(spherenuc PRIVATE -O1) # The work is in the libraries.
set_source_files_properties(main.cpp
  PROPERTIES COMPILE_DEFINITIONS SPHERENUC_VERSION="${PROJECT_VERSION}")
