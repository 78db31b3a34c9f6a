# SPDX-License-Identifier: GPL-2.0-only
# Compiles neighbouring folders as one unit. Most of a file's time goes on ns-3's headers and
# templates, which they then share. Names in unnamed namespaces must differ within a unit.

option(VOIP_UNITY "Compile related files together, which is quicker from scratch" ON)

# The units are of similar size, to keep several cores busy. Any other folder is a unit by itself.
set(voip_units
    base+text+quality+coding+wire trace+capture protection playout+analysis+control speech+call
    channel+measure+helper maps+topology hops+scenario+commands)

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
    foreach(unit ${voip_units})
      if("+${unit}+" MATCHES "[+]${group}[+]")
        set(group ${unit})
        break()
      endif()
    endforeach()
    string(REPLACE "+" "-" group ${group})
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endforeach()
endfunction()
