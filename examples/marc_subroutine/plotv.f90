! Marc's user subroutines PLOTV and UEDINC, which print a ceramic part's failure probability after
! each increment that is written to the post file. They have not been run inside Marc.
module ceramic_stages
  use zpost_pia
  implicit none

  ! Set these for your model. Plane elements and shells use the thickness, and shells the layers.
  character(*), parameter :: material = 'ceramic.yaml'
  double precision, parameter :: symmetry = 2, thickness = 1
  integer, parameter :: marc_type = 7, layers = 1

  integer, parameter :: none = -1, out_file = 6
  type(zpost_pia_part), save :: part
  integer, save :: open_increment = none, closed_increment = none
  double precision, save :: open_time = 0, closed_time = 0

contains

  recursive subroutine check(status)
    integer, intent(in) :: status
    character(:), allocatable :: text
    external :: quit
    if (status == zpost_pia_ok) return
    call zpost_pia_message(text)
    write (out_file, '(2a)') trim(merge('zpost error:  ', 'zpost warning:', status < 0))//' ', text
    if (status < 0) call quit(1234)
  end subroutine

  ! Makes the increment that ends at `time` the open stage, unless it has been counted already.
  subroutine enter(increment, time, is_open)
    integer, intent(in) :: increment
    double precision, intent(in) :: time
    logical, intent(out) :: is_open
    integer :: status
    if (open_increment == none .and. closed_increment == none) then
      call zpost_pia_open(part, material, symmetry, status)
      call check(status)
    end if
    is_open = increment > closed_increment
    if (.not. is_open) return
    if (increment /= open_increment) call close_stage()
    open_increment = increment
    open_time = time
  end subroutine

  ! A stage lasts from the one before it, since the post file may leave increments out.
  subroutine close_stage()
    integer :: status
    if (open_increment == none) return
    call zpost_pia_close_stage(part, open_time - closed_time, status)
    call check(status)
    closed_increment = open_increment
    closed_time = open_time
    open_increment = none
    call print_result('volume')
    call print_result('elapsed')
    call print_result('sigma_max_barnett')
    call print_result('probability_barnett')
    call print_result('probability_strain')
    call print_result('life_probability_barnett')
  end subroutine

  subroutine print_result(name)
    character(*), intent(in) :: name
    double precision :: number
    integer :: status
    call zpost_pia_result(part, name, number, status)
    if (status == zpost_pia_not_in_material) return
    call check(status)
    write (out_file, '(a, i0, 1x, a, t46, es20.12e3)') 'zpost increment ', closed_increment, name, &
      number
  end subroutine

end module

! Marc calls this for each point, layer and negative post code. Repeats count once.
recursive subroutine plotv(v, s, sp, etot, eplas, ecreep, t, m, nn, kcus, ndi, nshear, jpltcd)
  use ceramic_stages
  implicit none
  double precision, intent(out) :: v
  double precision, intent(in) :: s(*), sp(*), etot(*), eplas(*), ecreep(*), t(*)
  integer, intent(in) :: m(*), nn, kcus(*), ndi, nshear, jpltcd
  include 'concom'  ! inc: the increment
  include 'creeps'  ! cptim: the time at its start; timinc: its length
  integer, external :: nodext
  external :: elnodes, nodvar
  double precision :: coordinates(3, 27), position(12), stress(6)
  integer :: nodes(27), node_count, k, components, data_type, status
  logical :: is_open

  ! If other materials share the model, return here unless m(3) is the ceramic's number.
  v = 0
  !$omp critical (ceramic)
  call enter(inc, cptim + timinc, is_open)
  !$omp end critical (ceramic)
  if (.not. is_open) return

  ! m(1) is the user's number of the element, and m(2) Marc's own.
  call elnodes(m(2), node_count, nodes)
  do k = 1, node_count
    position = 0
    call nodvar(0, nodext(nodes(k)), position, components, data_type)
    coordinates(:, k) = position(:3)
  end do
  call zpost_pia_add_element(part, m(1), marc_type, coordinates(:, :node_count), status, &
                             thickness=thickness, layers=layers)
  call check(status)

  ! s has the direct components that the element has, and then its shear components.
  stress = 0
  stress(:ndi) = s(:ndi)
  stress(4:3 + nshear) = s(ndi + 1:ndi + nshear)
  call zpost_pia_set_stress(part, m(1), nn, max(kcus(1), 1), stress, status, temperature=t(1))
  call check(status)
end subroutine

! Marc calls this between increments, perhaps more than once.
subroutine uedinc(inc, incsub)
  use ceramic_stages
  implicit none
  integer, intent(in) :: inc, incsub
  call close_stage()
end subroutine
