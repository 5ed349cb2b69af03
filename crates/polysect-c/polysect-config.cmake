# Gives the targets polysect::polysect, which is the shared library, and polysect::static.
if(TARGET polysect::polysect)
  return()
endif()
get_filename_component(_polysect_prefix "${CMAKE_CURRENT_LIST_DIR}/../../.." ABSOLUTE)
find_package(Threads REQUIRED)

add_library(polysect::polysect SHARED IMPORTED)
set_target_properties(polysect::polysect PROPERTIES
  IMPORTED_LOCATION "${_polysect_prefix}/lib/libpolysect${CMAKE_SHARED_LIBRARY_SUFFIX}"
  INTERFACE_INCLUDE_DIRECTORIES "${_polysect_prefix}/include")

add_library(polysect::static STATIC IMPORTED)
set_target_properties(polysect::static PROPERTIES
  IMPORTED_LOCATION "${_polysect_prefix}/lib/libpolysect.a"
  INTERFACE_INCLUDE_DIRECTORIES "${_polysect_prefix}/include"
  INTERFACE_LINK_LIBRARIES "Threads::Threads;${CMAKE_DL_LIBS};m")
