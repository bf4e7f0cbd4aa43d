# What `cmake --install` and CPack add to the libraries and the command.

include(CMakePackageConfigHelpers)
write_basic_package_version_file(sep-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${CMAKE_CURRENT_LIST_DIR}/sep-config.cmake ${PROJECT_BINARY_DIR}/sep-config-version.cmake
        DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/sep)
install(FILES lang/sep.tmLanguage.json DESTINATION ${CMAKE_INSTALL_DATADIR}/sep)
install(DIRECTORY docs examples TYPE DOC PATTERN run EXCLUDE)

sep_install_notices(${CMAKE_INSTALL_DOCDIR}/notices Unspecified)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The sep developers")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION math)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "libexpat1-dev, libfmt-dev, libhwy-dev, libminizip-dev, zlib1g-dev")
include(CPack)
