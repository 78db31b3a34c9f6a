# SPDX-License-Identifier: GPL-2.0-only
# The module's files and its dependencies outside ns-3.

macro(voip_glob variable)
  file(GLOB ${variable} CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} ${ARGN})
endmacro()

voip_glob(voip_sources model/*/*.cc helper/*.cc)
voip_glob(voip_headers model/*/voip-*.h helper/voip-*.h)
voip_glob(voip_test_sources test/*-test-suite.cc)
voip_glob(voip_cli_sources cli/*.cc)
voip_glob(voip_example_sources examples/*.cc)

set(voip_ns3_modules core network internet point-to-point applications traffic-control)
set(voip_libraries)
set(voip_definitions)

find_path(VOIP_BOOST_INCLUDE_DIR boost/circular_buffer.hpp)
if(NOT VOIP_BOOST_INCLUDE_DIR)
  message(FATAL_ERROR "voip-fec needs the Boost headers (Debian package libboost-dev)")
endif()
set(voip_include_dirs ${VOIP_BOOST_INCLUDE_DIR})

option(VOIP_WITH_ISAL "Use ISA-L for GF(256) arithmetic when it is installed" ON)
find_path(VOIP_ISAL_INCLUDE_DIR isa-l/erasure_code.h)
find_library(VOIP_ISAL_LIBRARY isal)
if(VOIP_WITH_ISAL AND VOIP_ISAL_INCLUDE_DIR AND VOIP_ISAL_LIBRARY)
  list(APPEND voip_libraries ${VOIP_ISAL_LIBRARY})
  list(APPEND voip_include_dirs ${VOIP_ISAL_INCLUDE_DIR})
  list(APPEND voip_definitions VOIP_HAVE_ISAL)
else()
  message(STATUS "voip-fec: no ISA-L (libisal-dev), so GF(256) uses the portable code")
endif()
