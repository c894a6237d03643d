# `spherenuc-report`: a shell launcher and the Python package. Building needs no Python.

# Writes a launcher that finds the package in `folder`: absolute, or relative to the launcher.
function(spherenuc_launcher output folder)
  string(REPLACE "'" "'\\''" PACKAGE_FOLDER "${folder}")
  configure_file(spherenuc-report.in "${output}" @ONLY FILE_PERMISSIONS
    OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
endfunction()

spherenuc_launcher("${PROJECT_BINARY_DIR}/bin/spherenuc-report" "${CMAKE_CURRENT_SOURCE_DIR}")

file(RELATIVE_PATH from_bin
  "${CMAKE_INSTALL_FULL_BINDIR}" "${CMAKE_INSTALL_FULL_DATADIR}/spherenuc/python")
spherenuc_launcher("${CMAKE_CURRENT_BINARY_DIR}/to-install/spherenuc-report" "${from_bin}")
install(PROGRAMS "${CMAKE_CURRENT_BINARY_DIR}/to-install/spherenuc-report"
  DESTINATION "${CMAKE_INSTALL_BINDIR}")
install(DIRECTORY spherenuc DESTINATION "${CMAKE_INSTALL_DATADIR}/spherenuc/python"
  PATTERN __pycache__ EXCLUDE)
