# SPDX-License-Identifier: GPL-2.0-only
# Builds the module alone, against an installed ns-3.

option(VOIP_LIBRARY_ONLY "Build no program, examples, tests or benchmarks" OFF)
option(VOIP_WERROR "Treat warnings as errors" OFF)
option(VOIP_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(VOIP_DIAGNOSTICS "Compile the asserts and the logs in" ON)
option(VOIP_FUZZ "Build only the fuzzer" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  set(CMAKE_CXX_FLAGS_RELEASE "-O2" CACHE STRING "Release flags" FORCE)
endif()
set(CMAKE_CXX_STANDARD ${voip_cxx_standard})
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

add_compile_options(-Wall -Wextra -Wno-unused-parameter $<$<BOOL:${VOIP_WERROR}>:-Werror>)
add_compile_options(-fmacro-prefix-map=${CMAKE_SOURCE_DIR}/=)
if(VOIP_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all)
  add_link_options(-fsanitize=address,undefined)
  add_compile_definitions(_GLIBCXX_ASSERTIONS)
endif()

if(VOIP_DIAGNOSTICS)
  set(voip_diagnostics NS3_LOG_ENABLE NS3_ASSERT_ENABLE)
endif()

set(voip_ns3_libraries)
foreach(module ${voip_ns3_modules})
  if(NOT module IN_LIST ns3-all-enabled-modules)
    message(FATAL_ERROR "voip-fec needs the ${module} module, which ${voip_ns3_prefix} lacks")
  endif()
  list(APPEND voip_ns3_libraries ${lib${module}})
endforeach()
list(APPEND voip_ns3_libraries ${voip_optional_ns3_libraries})

# What is installed finds ns-3 where it is, and this library wherever the prefix is moved.
include(GNUInstallDirs)
file(RELATIVE_PATH voip_bin_to_lib ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)

# As in ns-3's build, every public header is reachable as "ns3/<name>".
set(voip_module_header "// Generated: every public header of voip-fec.\n")
file(MAKE_DIRECTORY ${CMAKE_BINARY_DIR}/include/ns3)
foreach(header ${voip_headers})
  get_filename_component(name ${header} NAME)
  file(CREATE_LINK ${CMAKE_SOURCE_DIR}/${header} ${CMAKE_BINARY_DIR}/include/ns3/${name} SYMBOLIC)
  string(APPEND voip_module_header "#include \"${name}\"\n")
endforeach()
file(GENERATE OUTPUT include/ns3/voip-fec-module.h CONTENT "${voip_module_header}")

# What uses ns-3's LTE module is a library of its own, loaded on demand: helper/radio/lte-cell.h.
# Its name does not start with libns3, since ns-3's Python loader would take it for a module.
if(VOIP_HAVE_LTE IN_LIST voip_definitions)
  list(REMOVE_ITEM voip_sources helper/radio/lte-cell.cc)
  add_library(voipfec-lte MODULE helper/radio/lte-cell.cc)
  target_include_directories(voipfec-lte SYSTEM PRIVATE ${VOIP_NS3_INCLUDE_DIR})
  target_compile_definitions(voipfec-lte PRIVATE VOIP_HAVE_LTE ${voip_diagnostics})
  target_link_libraries(voipfec-lte PRIVATE ${voip_ns3_libraries})
  install(TARGETS voipfec-lte LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR})
  list(REMOVE_ITEM voip_ns3_libraries ${liblte})
endif()

include(${CMAKE_CURRENT_LIST_DIR}/unity.cmake)
if(VOIP_FUZZ)
  include(${CMAKE_CURRENT_LIST_DIR}/fuzz.cmake)
  return()
endif()

add_library(voip-fec SHARED ${voip_sources})
voip_unite(voip-fec ${voip_sources})
set_target_properties(voip-fec PROPERTIES OUTPUT_NAME ns3-voip-fec)
target_include_directories(voip-fec PUBLIC $<BUILD_INTERFACE:${CMAKE_BINARY_DIR}/include>)
target_include_directories(voip-fec SYSTEM
  PUBLIC ${VOIP_NS3_INCLUDE_DIR} PRIVATE ${voip_include_dirs})
target_compile_features(voip-fec PUBLIC cxx_std_${voip_cxx_standard})
target_compile_definitions(voip-fec PRIVATE ${voip_definitions} ${voip_diagnostics})
target_compile_options(voip-fec PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fno-semantic-interposition>)
target_link_libraries(voip-fec PUBLIC ${voip_ns3_libraries} PRIVATE ${voip_libraries})
if(TARGET voipfec-lte)
  add_dependencies(voip-fec voipfec-lte)
  target_compile_definitions(voip-fec PRIVATE VOIP_LTE_LIBRARY="$<TARGET_FILE_NAME:voipfec-lte>")
  target_link_libraries(voip-fec PRIVATE ${CMAKE_DL_LIBS})
endif()

include(${CMAKE_CURRENT_LIST_DIR}/install.cmake)
if(VOIP_LIBRARY_ONLY)
  return()
endif()

function(voip_add_program name)
  add_executable(${name} ${ARGN})
  target_link_libraries(${name} PRIVATE voip-fec)
  target_include_directories(${name} SYSTEM PRIVATE ${voip_include_dirs})
endfunction()

voip_add_program(voip-fec-program ${voip_cli_sources})
set_target_properties(voip-fec-program PROPERTIES
  OUTPUT_NAME voip-fec INSTALL_RPATH "$ORIGIN/${voip_bin_to_lib}")
install(TARGETS voip-fec-program)

# Only the program: a library cannot choose the allocator of the process that loads it.
option(VOIP_WITH_TCMALLOC "Use libtcmalloc-minimal4 when it is installed" ${VOIP_WITH_ALL})
find_library(VOIP_TCMALLOC_LIBRARY NAMES tcmalloc_minimal libtcmalloc_minimal.so.4)
if(VOIP_WITH_TCMALLOC AND VOIP_TCMALLOC_LIBRARY AND NOT VOIP_SANITIZE)
  # main allocates nothing itself, so the linker would take the library for unused.
  target_link_libraries(voip-fec-program PRIVATE
    -Wl,--push-state,--no-as-needed ${VOIP_TCMALLOC_LIBRARY} -Wl,--pop-state)
endif()

enable_testing()

foreach(source ${voip_example_sources})
  get_filename_component(name ${source} NAME_WE)
  voip_add_program(${name} ${source})
  add_test(NAME ${name} COMMAND ${name})
endforeach()

# For the tests against GStreamer.
voip_add_program(voip-fec-receive test/receive-rtp.cc)

voip_add_program(voip-fec-test test/test-runner.cc ${voip_test_sources})
voip_unite(voip-fec-test ${voip_test_sources})
target_compile_definitions(voip-fec-test PRIVATE ${voip_definitions})
target_link_libraries(voip-fec-test PRIVATE ${voip_libraries})
foreach(source ${voip_test_sources})
  string(REGEX REPLACE "^test/.*/(.*)-test-suite.cc$" "\\1" suite ${source})
  add_test(NAME ${suite} COMMAND voip-fec-test --suite=${suite} --verbose)
  # ns-3's runner exits with 0 when no suite has the name.
  set_tests_properties(${suite} PROPERTIES LABELS suite
    FAIL_REGULAR_EXPRESSION "no tests match" SKIP_REGULAR_EXPRESSION "(^|\n)SKIPPED ")
endforeach()

voip_glob(voip_bench_sources utils/bench/bench-*.cc)
add_custom_target(benchmarks)
foreach(source ${voip_bench_sources})
  get_filename_component(name ${source} NAME_WE)
  voip_add_program(${name} EXCLUDE_FROM_ALL ${source})
  target_compile_definitions(${name} PRIVATE ${voip_definitions})
  target_link_libraries(${name} PRIVATE ${voip_libraries})
  add_dependencies(benchmarks ${name})
endforeach()

# So that the fuzz targets keep compiling, and clang-tidy sees them.
add_library(voip-fec-fuzz-targets OBJECT EXCLUDE_FROM_ALL utils/fuzz/fuzz-targets.cc)
target_link_libraries(voip-fec-fuzz-targets PRIVATE voip-fec)
add_dependencies(benchmarks voip-fec-fuzz-targets)

# Jerasure is only a baseline. Its headers include each other without their folder's name.
find_path(VOIP_JERASURE_INCLUDE_DIR reed_sol.h PATH_SUFFIXES jerasure)
find_library(VOIP_JERASURE_LIBRARY Jerasure)
if(VOIP_JERASURE_INCLUDE_DIR AND VOIP_JERASURE_LIBRARY)
  target_include_directories(bench-codes SYSTEM PRIVATE ${VOIP_JERASURE_INCLUDE_DIR})
  target_compile_definitions(bench-codes PRIVATE VOIP_HAVE_JERASURE)
  target_link_libraries(bench-codes PRIVATE ${VOIP_JERASURE_LIBRARY})
endif()
