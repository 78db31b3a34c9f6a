# SPDX-License-Identifier: GPL-2.0-only
# Compiles the files of a folder as one. Most of a file's time goes on ns-3's headers and
# templates, which they then share. Names in unnamed namespaces must differ within a folder.

option(VOIP_UNITY "Compile related files together, which is quicker from scratch" ON)

function(voip_unite target)
  if(NOT VOIP_UNITY OR CMAKE_VERSION VERSION_LESS 3.18)
    return()
  endif()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  foreach(source ${ARGN})
    get_filename_component(folder ${source} DIRECTORY)
    get_filename_component(group ${folder} NAME)
    # The two largest folders are split, so that several cores have work.
    if(source MATCHES "^helper/.*(command|options)")
      set(group commands)
    elseif(source MATCHES "^helper/.*(topology|network|traffic|map)")
      set(group topologies)
    elseif(source MATCHES "^test/voip-[a-c]")
      set(group test-a-c)
    elseif(source MATCHES "^test/voip-[d-l]")
      set(group test-d-l)
    elseif(source MATCHES "^test/voip-[m-r]")
      set(group test-m-r)
    endif()
    # Every log component is a variable of the same name.
    file(STRINGS ${source} logs REGEX "^NS_LOG_COMPONENT_DEFINE")
    if(NOT logs)
      set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
    endif()
  endforeach()
endfunction()
