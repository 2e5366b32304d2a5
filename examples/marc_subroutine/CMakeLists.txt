cmake_minimum_required(VERSION 3.16)
project(marc_subroutine LANGUAGES Fortran)
find_package(zpost REQUIRED)

add_executable(stand_in plotv.f90 stand_in/marc.f90)
target_include_directories(stand_in PRIVATE stand_in)
target_link_libraries(stand_in PRIVATE zpost::pia_fortran)
