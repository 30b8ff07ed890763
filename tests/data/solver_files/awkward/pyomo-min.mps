* Source:     Pyomo MPS Writer
* Format:     Free MPS
*
NAME unknown
OBJSENSE
 MIN
ROWS
 N  o
 G  c_l_rst_
 G  r_l_ra_b_
 L  r_u_ra_b_
 G  r_l__rc(1)__
 L  r_u__rc(1)__
 L  c_u_rcap_
 E  c_e_ONE_VAR_CONSTANT
COLUMNS
     NY_LA o -1
     NY_LA c_u_rcap_ 1
     gen o 1
     gen c_l_rst_ 1
     end o 2
     end r_l_ra_b_ 1
     end r_u_ra_b_ 1
     _x(1_2)_ o 0.25
     _x(1_2)_ r_l_ra_b_ 1
     _x(1_2)_ r_u_ra_b_ 1
     2x o -1
     2x r_l__rc(1)__ 1
     2x r_u__rc(1)__ 1
     f r_l__rc(1)__ -1
     f r_u__rc(1)__ -1
     f c_u_rcap_ 1
     ONE_VAR_CONSTANT o 7.5
     ONE_VAR_CONSTANT c_e_ONE_VAR_CONSTANT 1
RHS
     RHS c_l_rst_ -10
     RHS r_l_ra_b_ 1
     RHS r_u_ra_b_ 4
     RHS r_l__rc(1)__ -3
     RHS r_u__rc(1)__ 6
     RHS c_u_rcap_ 9
     RHS c_e_ONE_VAR_CONSTANT 1
BOUNDS
 MI BOUND NY_LA
 UP BOUND NY_LA 3
 MI BOUND gen
 UP BOUND gen -1
 FR BOUND end
 LO BOUND _x(1_2)_ -2
 UP BOUND _x(1_2)_ 5
 LO BOUND 2x 0
 LO BOUND f 2
 UP BOUND f 2
ENDATA
