# SPDX-License-Identifier: GPL-2.0-only

if(NOT COMMAND build_lib)
  cmake_minimum_required(VERSION 3.16)
  project(voip-fec LANGUAGES CXX)
endif()

include(${CMAKE_CURRENT_SOURCE_DIR}/utils/cmake/sources.cmake)
include(${CMAKE_CURRENT_SOURCE_DIR}/utils/cmake/standalone.cmake)
