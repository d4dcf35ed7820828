# What colcon installs and tests, besides the interfaces.

# ament_python_install_package would clash with rosidl, which installs a package of the same name.
# Its __init__.py must stay: with --symlink-install, rosidl would write through a link to ours.
file(GLOB_RECURSE modules CONFIGURE_DEPENDS RELATIVE "${PROJECT_SOURCE_DIR}" "${PROJECT_NAME}/*")
list(FILTER modules EXCLUDE REGEX "/__pycache__/|/\\.|^${PROJECT_NAME}/__init__\\.py$")
foreach(module IN LISTS modules)
  get_filename_component(folder "${module}" DIRECTORY)
  install(FILES "${module}" DESTINATION "${PYTHON_INSTALL_DIR}/${folder}")
endforeach()

foreach(folder launch config examples)
  if(EXISTS "${PROJECT_SOURCE_DIR}/${folder}")
    install(DIRECTORY ${folder} DESTINATION share/${PROJECT_NAME} PATTERN "*.pyc" EXCLUDE)
  endif()
endforeach()

set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS scripts/executables.txt)
file(STRINGS scripts/executables.txt executables REGEX "^[^#]")
foreach(line IN LISTS executables)
  if(NOT line MATCHES "^([^ ]+) = ([^:]+):(.+)$")
    message(FATAL_ERROR "scripts/executables.txt: '${line}' is not NAME = MODULE:FUNCTION")
  endif()
  set(script "${PROJECT_BINARY_DIR}/executables/${CMAKE_MATCH_1}")
  set(MODULE "${CMAKE_MATCH_2}")
  set(FUNCTION "${CMAKE_MATCH_3}")
  set(PYTHON "${Python3_EXECUTABLE}")
  configure_file(scripts/executable.in "${script}" @ONLY FILE_PERMISSIONS
    OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
  install(PROGRAMS "${script}" DESTINATION lib/${PROJECT_NAME})
  install(PROGRAMS "${script}" DESTINATION bin)
endforeach()

if(BUILD_TESTING)
  find_package(ament_cmake_pytest REQUIRED)
  foreach(suite core released ros)
    # The build folder keeps the checkout off sys.path, so that the installed copy is tested.
    # PYTHONPATH is for Ubuntu 22.04's pytest, which has no pythonpath option.
    ament_add_pytest_test(${suite} test/${suite}
      TIMEOUT 1800
      WORKING_DIRECTORY "${PROJECT_BINARY_DIR}"
      APPEND_ENV "PYTHONPATH=${PROJECT_SOURCE_DIR}/test"
      ENV ROS_AUTOMATIC_DISCOVERY_RANGE=LOCALHOST)
  endforeach()
endif()
