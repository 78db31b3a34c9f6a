# SPDX-License-Identifier: GPL-2.0-only
# The fuzzer of make fuzz. It needs clang, and takes only the folders that have parsers.

voip_glob(voip_fuzz_sources
  model/base/*.cc model/text/*.cc model/quality/*.cc model/coding/*.cc model/wire/*.cc
  model/trace/*.cc model/capture/*.cc model/channel/*.cc helper/maps/*.cc
  model/speech/wav-length.cc model/speech/amr-payload.cc)
add_executable(voip-fec-fuzz utils/fuzz/fuzz-targets.cc ${voip_fuzz_sources})
voip_unite(voip-fec-fuzz ${voip_fuzz_sources})
target_include_directories(voip-fec-fuzz PRIVATE ${CMAKE_BINARY_DIR}/include)
target_include_directories(voip-fec-fuzz SYSTEM PRIVATE ${VOIP_NS3_INCLUDE_DIR} ${voip_include_dirs})
target_compile_definitions(voip-fec-fuzz PRIVATE ${voip_definitions} NS3_ASSERT_ENABLE)
target_compile_options(voip-fec-fuzz PRIVATE -fsanitize=fuzzer)
target_link_options(voip-fec-fuzz PRIVATE -fsanitize=fuzzer)
target_link_libraries(voip-fec-fuzz PRIVATE ${voip_ns3_libraries} ${voip_libraries})
