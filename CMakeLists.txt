# SPDX-License-Identifier: GPL-2.0-only

if(NOT COMMAND build_lib)
  cmake_minimum_required(VERSION 3.16)
  project(voip-fec LANGUAGES CXX)
  include(utils/cmake/find-ns3.cmake)
  include(utils/cmake/sources.cmake)
  include(utils/cmake/standalone.cmake)
  return()
endif()

include(utils/cmake/sources.cmake)
include_directories(SYSTEM ${voip_include_dirs})
add_compile_definitions(${voip_definitions})

# ns-3 searches this file's text for the modules that --enable-modules=voip-fec has to bring in.
set(voip_links
    ${libcore} ${libnetwork} ${libinternet} ${libpoint-to-point} ${libapplications}
    ${libtraffic-control} ${voip_optional_ns3_libraries})

build_lib(
  LIBNAME voip-fec
  SOURCE_FILES ${voip_sources}
  HEADER_FILES ${voip_headers}
  LIBRARIES_TO_LINK ${voip_links} ${voip_libraries}
  TEST_SOURCES ${voip_test_sources})

# The library's target has the name voip-fec in newer releases.
file(RELATIVE_PATH voip_folder ${PROJECT_SOURCE_DIR} ${CMAKE_CURRENT_SOURCE_DIR})
build_exec(
  EXECNAME voip-fec-cli
  SOURCE_FILES ${voip_cli_sources}
  LIBRARIES_TO_LINK ${libvoip-fec} ${voip_links}
  EXECUTABLE_DIRECTORY_PATH ${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/${voip_folder}/)
