# The installed package, and CPack.
include(CMakePackageConfigHelpers)

set(package_dir "${CMAKE_INSTALL_LIBDIR}/cmake/Wing")
install(EXPORT WingTargets NAMESPACE Wing:: DESTINATION "${package_dir}")
write_basic_package_version_file("${PROJECT_BINARY_DIR}/WingConfigVersion.cmake"
                                 COMPATIBILITY AnyNewerVersion)
configure_file(cmake/WingConfig.cmake.in "${PROJECT_BINARY_DIR}/package/WingConfig.cmake" @ONLY)
install(FILES "${PROJECT_BINARY_DIR}/package/WingConfig.cmake"
              "${PROJECT_BINARY_DIR}/WingConfigVersion.cmake" cmake/WingTrilinos.cmake
        DESTINATION "${package_dir}")
include(cmake/WingPkgConfig.cmake)
wing_install_pkg_config()
install(FILES LICENSE README.md DESTINATION "${CMAKE_INSTALL_DOCDIR}")
install(DIRECTORY docs DESTINATION "${CMAKE_INSTALL_DOCDIR}")

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR TGZ)
  set(CPACK_PACKAGE_NAME wing)
  set(CPACK_PACKAGE_CONTACT "The Wing authors")
  set(CPACK_RESOURCE_FILE_LICENSE "${PROJECT_SOURCE_DIR}/LICENSE")
  set(CPACK_DEBIAN_PACKAGE_DEPENDS "trilinos-all-dev, libopenmpi-dev")
  set(CPACK_SOURCE_IGNORE_FILES "/\\\\.git/" "/build/")
  include(CPack)
endif()
