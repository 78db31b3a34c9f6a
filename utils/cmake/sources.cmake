# SPDX-License-Identifier: GPL-2.0-only
# The module's files and its dependencies. wscript has the same lists for waf.

macro(voip_glob variable)
  file(GLOB ${variable} CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} ${ARGN})
endmacro()

voip_glob(voip_sources model/*/*.cc helper/*.cc helper/*/*.cc)
voip_glob(voip_headers model/*/voip-*.h helper/voip-*.h helper/*/voip-*.h)
voip_glob(voip_test_sources test/*/*-test-suite.cc)
voip_glob(voip_cli_sources cli/*.cc)
voip_glob(voip_example_sources examples/*.cc)

set(voip_ns3_modules core network internet point-to-point applications traffic-control)
set(voip_optional_ns3_libraries)
set(voip_libraries)
set(voip_definitions)

find_path(VOIP_BOOST_INCLUDE_DIR boost/circular_buffer.hpp)
if(NOT VOIP_BOOST_INCLUDE_DIR)
  message(FATAL_ERROR "voip-fec needs the Boost headers (Debian package libboost-dev)")
endif()
set(voip_include_dirs ${VOIP_BOOST_INCLUDE_DIR})

# The C library has iconv on Linux, but not on every system.
find_package(Iconv REQUIRED)
if(NOT Iconv_IS_BUILT_IN)
  list(APPEND voip_libraries ${Iconv_LIBRARIES})
endif()

option(VOIP_WITH_ALL "The default of each VOIP_WITH_<name>, in a new build folder" ON)

# Links a library and defines VOIP_HAVE_<name>, if it is installed and VOIP_WITH_<name> is on.
# One that has only headers is given as "none".
macro(voip_optional_library name header library package)
  option(VOIP_WITH_${name} "Use ${package} when it is installed" ${VOIP_WITH_ALL})
  find_path(VOIP_${name}_INCLUDE_DIR ${header})
  if(NOT "${library}" STREQUAL "none")
    find_library(VOIP_${name}_LIBRARY ${library})
  endif()
  if(VOIP_WITH_${name} AND VOIP_${name}_INCLUDE_DIR
     AND (VOIP_${name}_LIBRARY OR "${library}" STREQUAL "none"))
    list(APPEND voip_libraries ${VOIP_${name}_LIBRARY})
    list(APPEND voip_include_dirs ${VOIP_${name}_INCLUDE_DIR})
    list(APPEND voip_definitions VOIP_HAVE_${name})
  else()
    message(STATUS "voip-fec: building without ${package}")
  endif()
endmacro()

# Links the ns-3 modules that follow the name and defines VOIP_HAVE_<name>, if ns-3 has them all.
function(voip_optional_modules name)
  foreach(module ${ARGN})
    if(NOT module IN_LIST ns3-all-enabled-modules)
      message(STATUS "voip-fec: building without ns-3's ${module} module")
      return()
    endif()
    list(APPEND voip_optional_ns3_libraries ${lib${module}})
  endforeach()
  set(voip_optional_ns3_libraries ${voip_optional_ns3_libraries} PARENT_SCOPE)
  set(voip_definitions ${voip_definitions} VOIP_HAVE_${name} PARENT_SCOPE)
endfunction()

voip_optional_library(ISAL isa-l/erasure_code.h isal libisal-dev)
voip_optional_library(PCAP pcap/pcap.h pcap libpcap-dev)
voip_optional_library(ZLIB zlib.h z zlib1g-dev)
voip_optional_library(EXPAT expat.h expat libexpat1-dev)
voip_optional_library(UTF8PROC utf8proc.h utf8proc libutf8proc-dev)
voip_optional_library(JSON nlohmann/json.hpp none nlohmann-json3-dev)
voip_optional_library(SNDFILE sndfile.h sndfile libsndfile1-dev)
voip_optional_library(SAMPLERATE samplerate.h samplerate libsamplerate0-dev)
voip_optional_library(SPANDSP spandsp.h spandsp libspandsp-dev)
voip_optional_library(BCG729 bcg729/encoder.h bcg729 libbcg729-dev)
voip_optional_library(AMRNB opencore-amrnb/interf_enc.h opencore-amrnb libopencore-amrnb-dev)
# AMR-WB's libraries have the licence of AMR's, so whoever leaves that out starts without them too.
option(VOIP_WITH_AMRWBENC "Use libvo-amrwbenc-dev when it is installed" ${VOIP_WITH_AMRNB})
option(VOIP_WITH_AMRWBDEC "Use libopencore-amrwb-dev when it is installed" ${VOIP_WITH_AMRNB})
voip_optional_library(AMRWBENC vo-amrwbenc/enc_if.h vo-amrwbenc libvo-amrwbenc-dev)
voip_optional_library(AMRWBDEC opencore-amrwb/dec_if.h opencore-amrwb libopencore-amrwb-dev)
voip_optional_library(OPUS opus/opus.h opus libopus-dev)
voip_optional_modules(WIFI wifi mobility propagation)
voip_optional_modules(LTE lte spectrum mobility propagation)
voip_optional_modules(OLSR olsr)
voip_optional_modules(AODV aodv)
voip_optional_modules(READERS topology-read)

if(NOT VOIP_HAVE_LTE IN_LIST voip_definitions)
  list(REMOVE_ITEM voip_example_sources examples/voip-fec-lte.cc)
endif()
