! zpost_pia.h for Fortran 2008; that header says what each routine does. Compile this file with
! your own. Integers are of the default kind, whatever its size, and reals are double precision.
! Arrays carry their counts: coordinates(2 or 3, nodes) and stresses(6, points * layers).
module zpost_pia
  use, intrinsic :: iso_c_binding
  implicit none
  private
  public :: zpost_pia_open, zpost_pia_free, zpost_pia_add_element, zpost_pia_set_stress, &
            zpost_pia_add_point, zpost_pia_close_stage, zpost_pia_discard_stage, &
            zpost_pia_result, zpost_pia_message

  integer, parameter, public :: zpost_pia_ok = 0, zpost_pia_warning = 1, &
                                zpost_pia_bad_input = -1, zpost_pia_not_in_material = -2, &
                                zpost_pia_no_memory = -3, zpost_pia_internal_error = -4

  type, public :: zpost_pia_part
    private
    type(c_ptr) :: handle = c_null_ptr
  end type

  interface
    integer(c_int) function c_open(part, material, symmetry) bind(c, name='zpost_pia_open')
      import
      type(c_ptr), intent(out) :: part
      character(kind=c_char), intent(in) :: material(*)
      real(c_double), value :: symmetry
    end function

    subroutine c_free(part) bind(c, name='zpost_pia_free')
      import
      type(c_ptr), value :: part
    end subroutine

    integer(c_int) function c_add_element(part, element, marc_type, nodes, coordinates, thickness, &
                                          layers, count, stresses, temperatures) &
      bind(c, name='zpost_pia_add_element')
      import
      type(c_ptr), value :: part, stresses, temperatures
      integer(c_int64_t), value :: element
      integer(c_int), value :: marc_type, nodes, layers, count
      real(c_double), intent(in) :: coordinates(*)
      real(c_double), value :: thickness
    end function

    integer(c_int) function c_set_stress(part, element, point, layer, stress, temperature) &
      bind(c, name='zpost_pia_set_stress')
      import
      type(c_ptr), value :: part, temperature
      integer(c_int64_t), value :: element
      integer(c_int), value :: point, layer
      real(c_double), intent(in) :: stress(6)
    end function

    integer(c_int) function c_add_point(part, element, point, layer, volume, stress, temperature) &
      bind(c, name='zpost_pia_add_point')
      import
      type(c_ptr), value :: part, temperature
      integer(c_int64_t), value :: element
      integer(c_int), value :: point, layer
      real(c_double), value :: volume
      real(c_double), intent(in) :: stress(6)
    end function

    integer(c_int) function c_close_stage(part, duration) bind(c, name='zpost_pia_close_stage')
      import
      type(c_ptr), value :: part
      real(c_double), value :: duration
    end function

    integer(c_int) function c_discard_stage(part) bind(c, name='zpost_pia_discard_stage')
      import
      type(c_ptr), value :: part
    end function

    integer(c_int) function c_result(part, name, number) bind(c, name='zpost_pia_result')
      import
      type(c_ptr), value :: part
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), intent(out) :: number
    end function

    type(c_ptr) function c_message() bind(c, name='zpost_pia_message')
      import
    end function

    integer(c_size_t) function c_length(text) bind(c, name='strlen')
      import
      type(c_ptr), value :: text
    end function
  end interface

  ! The routines are recursive so that each thread has its own local variables.
contains

  recursive subroutine zpost_pia_open(part, material, symmetry, status)
    type(zpost_pia_part), intent(out) :: part
    character(*), intent(in) :: material
    real(c_double), intent(in) :: symmetry
    integer, intent(out) :: status
    status = c_open(part%handle, trim(material)//c_null_char, symmetry)
  end subroutine

  recursive subroutine zpost_pia_free(part)
    type(zpost_pia_part), intent(inout) :: part
    call c_free(part%handle)
    part%handle = c_null_ptr
  end subroutine

  ! Plane elements and shells need the thickness, and shells the layers.
  recursive subroutine zpost_pia_add_element(part, element, marc_type, coordinates, status, &
                                             stresses, temperatures, thickness, layers)
    type(zpost_pia_part), intent(in) :: part
    integer, intent(in) :: element, marc_type
    real(c_double), intent(in) :: coordinates(:, :)
    integer, intent(out) :: status
    real(c_double), intent(in), optional :: stresses(:, :), temperatures(:), thickness
    integer, intent(in), optional :: layers
    real(c_double), allocatable, target :: own_stresses(:, :), own_temperatures(:)
    real(c_double) :: xyz(3, size(coordinates, 2)), own_thickness
    type(c_ptr) :: stress_address, temperature_address
    integer(c_int) :: nodes, own_layers, count

    ! An array of the wrong shape is passed as missing, so that the library refuses the stage.
    nodes = 0
    xyz = 0
    if (size(coordinates, 1) == 2 .or. size(coordinates, 1) == 3) then
      nodes = size(coordinates, 2, c_int)
      xyz(:size(coordinates, 1), :) = coordinates
    end if
    count = 0
    stress_address = c_null_ptr
    temperature_address = c_null_ptr
    if (present(stresses)) count = size(stresses, 2, c_int)
    if (count > 0) then
      allocate (own_stresses, source=stresses)
      if (size(stresses, 1) == 6) stress_address = c_loc(own_stresses)
    end if
    if (count > 0 .and. present(temperatures)) then
      allocate (own_temperatures, source=temperatures)
      if (size(temperatures) == count) temperature_address = c_loc(own_temperatures)
    end if
    own_thickness = 0
    if (present(thickness)) own_thickness = thickness
    own_layers = 1
    if (present(layers)) own_layers = int(layers, c_int)
    status = c_add_element(part%handle, int(element, c_int64_t), int(marc_type, c_int), nodes, &
                           xyz, own_thickness, own_layers, count, stress_address, &
                           temperature_address)
  end subroutine

  recursive subroutine zpost_pia_set_stress(part, element, point, layer, stress, status, &
                                            temperature)
    type(zpost_pia_part), intent(in) :: part
    integer, intent(in) :: element, point, layer
    real(c_double), intent(in) :: stress(6)
    integer, intent(out) :: status
    real(c_double), intent(in), optional, target :: temperature
    status = c_set_stress(part%handle, int(element, c_int64_t), int(point, c_int), &
                          int(layer, c_int), stress, address_of(temperature))
  end subroutine

  recursive subroutine zpost_pia_add_point(part, element, point, layer, volume, stress, status, &
                                           temperature)
    type(zpost_pia_part), intent(in) :: part
    integer, intent(in) :: element, point, layer
    real(c_double), intent(in) :: volume, stress(6)
    integer, intent(out) :: status
    real(c_double), intent(in), optional, target :: temperature
    status = c_add_point(part%handle, int(element, c_int64_t), int(point, c_int), &
                         int(layer, c_int), volume, stress, address_of(temperature))
  end subroutine

  recursive subroutine zpost_pia_close_stage(part, duration, status)
    type(zpost_pia_part), intent(in) :: part
    real(c_double), intent(in) :: duration
    integer, intent(out) :: status
    status = c_close_stage(part%handle, duration)
  end subroutine

  recursive subroutine zpost_pia_discard_stage(part, status)
    type(zpost_pia_part), intent(in) :: part
    integer, intent(out) :: status
    status = c_discard_stage(part%handle)
  end subroutine

  recursive subroutine zpost_pia_result(part, name, number, status)
    type(zpost_pia_part), intent(in) :: part
    character(*), intent(in) :: name
    real(c_double), intent(out) :: number
    integer, intent(out) :: status
    status = c_result(part%handle, trim(name)//c_null_char, number)
  end subroutine

  ! No function: gfortran keeps the length of such a result in a variable that threads share.
  recursive subroutine zpost_pia_message(text)
    character(:), allocatable, intent(out) :: text
    character(kind=c_char), pointer :: letters(:)
    integer :: k
    call c_f_pointer(c_message(), letters, [c_length(c_message())])
    allocate (character(size(letters)) :: text)
    do k = 1, size(letters)
      text(k:k) = letters(k)
    end do
  end subroutine

  recursive type(c_ptr) function address_of(number)
    real(c_double), intent(in), optional, target :: number
    address_of = c_null_ptr
    if (present(number)) address_of = c_loc(number)
  end function

end module
