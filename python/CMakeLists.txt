# SPDX-License-Identifier: GPL-2.0-only
# The wheel's part of the build: the module's sources, and its library if an ns-3 is installed.

cmake_minimum_required(VERSION 3.16)
project(voipfec LANGUAGES NONE)
find_package(Python REQUIRED COMPONENTS Interpreter)

get_filename_component(root ${CMAKE_CURRENT_SOURCE_DIR} DIRECTORY)
set(VOIP_BUILD_TREE ${CMAKE_BINARY_DIR}/module CACHE STRING
    "Where the module is compiled, from the checkout's root. A configured tree is reused.")

install(FILES ${root}/CMakeLists.txt DESTINATION voipfec/_source)
install(DIRECTORY ${root}/model ${root}/helper DESTINATION voipfec/_source)
install(DIRECTORY ${root}/utils/cmake DESTINATION voipfec/_source/utils)

# The same code compiles the module here and on first use.
file(MAKE_DIRECTORY ${CMAKE_BINARY_DIR}/_built)
add_custom_target(library ALL
  COMMAND ${Python_EXECUTABLE} -B -c
          "import sys; sys.path.insert(0, 'python'); from voipfec import _build; _build.for_wheel(*sys.argv[1:])"
          ${CMAKE_BINARY_DIR}/_built ${VOIP_BUILD_TREE}
  WORKING_DIRECTORY ${root}
  VERBATIM)
install(DIRECTORY ${CMAKE_BINARY_DIR}/_built DESTINATION voipfec USE_SOURCE_PERMISSIONS)
