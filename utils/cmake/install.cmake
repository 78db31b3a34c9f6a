# SPDX-License-Identifier: GPL-2.0-only
# The installed library, headers and package, for find_package(voip-fec).

include(CMakePackageConfigHelpers)

file(STRINGS model/base/voip-version.h voip_version REGEX "VERSION = ")
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" voip_version "${voip_version}")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS model/base/voip-version.h)
# A project that was written for any earlier release works with this one.
write_basic_package_version_file(voip-fec-config-version.cmake
  VERSION ${voip_version} COMPATIBILITY AnyNewerVersion)

set(voip_package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/voip-fec)
install(TARGETS voip-fec EXPORT voip-fec INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(FILES ${voip_headers} ${CMAKE_BINARY_DIR}/include/ns3/voip-fec-module.h
        DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/ns3)
install(EXPORT voip-fec NAMESPACE voip-fec:: FILE voip-fec-config.cmake
        DESTINATION ${voip_package_dir})
install(FILES ${CMAKE_BINARY_DIR}/voip-fec-config-version.cmake DESTINATION ${voip_package_dir})
