# SPDX-License-Identifier: GPL-2.0-only
# Compiles the files of a folder as one. Most of a file's time goes on ns-3's headers and
# templates, which they then share. Names in unnamed namespaces must differ within a folder.

option(VOIP_UNITY "Compile related files together, which is quicker from scratch" ON)

function(voip_unite target)
  if(NOT VOIP_UNITY OR CMAKE_VERSION VERSION_LESS 3.20)
    return()
  endif()
  # NS_LOG_COMPONENT_DEFINE calls every file's log component g_log. CMake defines that name as a
  # macro with another value for each file.
  set_target_properties(${target} PROPERTIES
    UNITY_BUILD ON UNITY_BUILD_MODE GROUP UNITY_BUILD_UNIQUE_ID g_log)
  foreach(source ${ARGN})
    get_filename_component(folder ${source} DIRECTORY)
    get_filename_component(group ${folder} NAME)
    # Each suite has a namespace of its own, so the suites need only enough units for the cores.
    if(source MATCHES "^test/[a-c]")
      set(group a-to-c)
    elseif(source MATCHES "^test/[d-p]")
      set(group d-to-p)
    elseif(source MATCHES "^test/[q-s]")
      set(group q-to-s)
    elseif(source MATCHES "^test/")
      set(group t-to-z)
    endif()
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endforeach()
endfunction()
