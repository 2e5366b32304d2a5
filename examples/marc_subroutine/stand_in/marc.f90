! Plays Marc for plotv.f90: half of a 4 x 3 mm bar in four-point bending, with spans of 40 and
! 20 mm, in bricks of type 7. The stresses are those of beam theory.
module bar
  implicit none
  integer, parameter :: along = 40, through = 40
  ! The user's numbers of nodes and elements differ from the solver's by this.
  integer, parameter :: offset = 1000
  double precision, parameter :: step(3) = [20d0/along, 3d0/through, 4d0]
contains
  pure integer function node_at(i, j, k)
    integer, intent(in) :: i, j, k
    node_at = 1 + i + (along + 1)*(j + (through + 1)*k)
  end function

  pure double precision function bending_stress(element, point)
    integer, intent(in) :: element, point
    double precision :: x, y
    x = step(1)*(mod(element - 1, along) + 0.5d0 + (ibits(point - 1, 0, 1) - 0.5d0)/sqrt(3d0))
    y = step(2)*((element - 1)/along + 0.5d0 + (ibits(point - 1, 1, 1) - 0.5d0)/sqrt(3d0))
    bending_stress = min(x/10, 1d0)*(1 - y/1.5d0)
  end function
end module

program marc
  use bar
  implicit none
  include 'concom'
  include 'creeps'
  external :: uedinc
  ! The stress at the tensile face in MPa, and the seconds for which it acts.
  double precision, parameter :: peaks(0:3) = [0d0, 200d0, 240d0, 180d0]
  double precision, parameter :: durations(0:3) = [0d0, 1d3, 1d1, 1d5]
  integer :: increment

  cptim = 0
  do increment = 0, 3
    inc = increment
    timinc = durations(inc)
    call write_post_file()
    ! The subroutines must bear a repeat, and an increment that ends without UEDINC.
    if (inc == 1) call write_post_file()
    if (inc /= 2) call uedinc(inc, 0)
    if (inc == 1) call write_post_file()
    if (inc /= 2) call uedinc(inc, 0)
    cptim = cptim + timinc
  end do

contains

  subroutine write_post_file()
    external :: plotv
    double precision :: v, s(6), unused(6)
    integer :: element, point, code
    unused = 0
    !$omp parallel do private(v, s, point, code)
    do element = 1, along*through
      do point = 1, 8
        s = 0
        s(1) = peaks(inc)*bending_stress(element, point)
        do code = 1, 2
          call plotv(v, s, s, unused, unused, unused, [20d0], [element + offset, element, 1, 1], &
                     point, [1, 1], 3, 3, code)
        end do
      end do
    end do
  end subroutine

end program

subroutine elnodes(element, node_count, nodes)
  use bar
  implicit none
  integer, intent(in) :: element
  integer, intent(out) :: node_count, nodes(*)
  integer :: i, j, k
  i = mod(element - 1, along)
  j = (element - 1)/along
  node_count = 8
  nodes(:8) = [(node_at(i, j, k), node_at(i + 1, j, k), node_at(i + 1, j + 1, k), &
                node_at(i, j + 1, k), k=0, 1)]
end subroutine

integer function nodext(node)
  use bar
  implicit none
  integer, intent(in) :: node
  nodext = node + offset
end function

subroutine nodvar(code, user_node, values, components, data_type)
  use bar
  implicit none
  integer, intent(in) :: code, user_node
  double precision, intent(out) :: values(*)
  integer, intent(out) :: components, data_type
  integer :: n
  if (code /= 0) error stop 'only the coordinates are known'
  n = user_node - offset - 1
  values(:3) = step*[mod(n, along + 1), mod(n/(along + 1), through + 1), n/node_at(-1, 0, 1)]
  components = 3
  data_type = 0
end subroutine

subroutine quit(code)
  implicit none
  integer, intent(in) :: code
  print '(a, i0)', 'Exit number ', code
  stop 1
end subroutine
