! The routines of the Fortran module that the Marc example does not use. Prints a risk.
program module_test
  use zpost_pia
  implicit none
  double precision, parameter :: square(2, 4) = reshape([0, 0, 2, 0, 2, 1, 0, 1], [2, 4])
  double precision :: stresses(6, 4), risk
  type(zpost_pia_part) :: part
  character(:), allocatable :: text
  character(40) :: padded = 'hot.yaml'
  integer :: status

  stresses = 0
  stresses(2, :) = 100
  call zpost_pia_close_stage(part, 1d0, status)
  call expect(zpost_pia_bad_input, 'not open')
  call zpost_pia_open(part, padded, 1d0, status)
  call expect(zpost_pia_ok, '')

  call zpost_pia_add_element(part, 1, 11, square, status, stresses(:4, :), thickness=3d0)
  call expect(zpost_pia_bad_input, '6 components')
  call zpost_pia_add_element(part, 1, 11, square, status, stresses, [0d0], 3d0)
  call expect(zpost_pia_bad_input, 'needs a temperature')
  call zpost_pia_add_element(part, 1, 11, transpose(square), status, thickness=3d0)
  call expect(zpost_pia_bad_input, 'coordinates of 4 nodes')
  call zpost_pia_add_point(part, 2, 1, 1, 5d0, stresses(:, 1), status)
  call expect(zpost_pia_bad_input, 'needs a temperature')
  call zpost_pia_discard_stage(part, status)

  call zpost_pia_add_element(part, 1, 11, square, status, stresses, [0d0, 0d0, 0d0, 1d3], 3d0)
  call zpost_pia_add_point(part, 2, 1, 1, 5d0, stresses(:, 1), status, temperature=500d0)
  call zpost_pia_close_stage(part, 0.5d0, status)
  call expect(zpost_pia_ok, '')
  call zpost_pia_result(part, 'risk_stanley', risk, status)
  call expect(zpost_pia_not_in_material, 'strength_ratio')
  call zpost_pia_result(part, 'life_risk_barnett', risk, status)
  call expect(zpost_pia_warning, 'under t0')
  call zpost_pia_result(part, 'risk_barnett  ', risk, status)
  call expect(zpost_pia_ok, '')
  print '(es24.16)', risk
  call zpost_pia_free(part)
  call zpost_pia_free(part)

contains

  subroutine expect(wanted, words)
    integer, intent(in) :: wanted
    character(*), intent(in) :: words
    call zpost_pia_message(text)
    if (status == wanted .and. (len(words) == 0 .or. index(text, words) > 0)) return
    print *, status, text
    error stop 1
  end subroutine

end program
