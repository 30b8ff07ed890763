* Source:     Pyomo MPS Writer
* Format:     Free MPS
*
NAME sample
OBJSENSE
 MAX
ROWS
 N  o
 L  c_u_cap_
 G  c_l_low_
 E  c_e_tie_
 G  r_l_band_
 L  r_u_band_
 E  c_e_ONE_VAR_CONSTANT
COLUMNS
     x o 3
     x c_u_cap_ 1
     x c_e_tie_ 1
     x r_l_band_ 1
     x r_u_band_ 1
     y o -0.10000000000000001
     y c_u_cap_ 2
     y c_l_low_ 1
     y r_l_band_ -1
     y r_u_band_ -1
     z o 1
     z c_l_low_ -1
     z c_e_tie_ 1
     w c_e_tie_ 1
     ONE_VAR_CONSTANT o 7
     ONE_VAR_CONSTANT c_e_ONE_VAR_CONSTANT 1
RHS
     RHS c_u_cap_ 10
     RHS c_l_low_ -3
     RHS c_e_tie_ 1
     RHS r_l_band_ -2
     RHS r_u_band_ 6
     RHS c_e_ONE_VAR_CONSTANT 1
BOUNDS
 LO BOUND x -1
 UP BOUND x 4
 FR BOUND y
 MI BOUND z
 UP BOUND z -0.5
 LO BOUND w 2
 UP BOUND w 2
QUADOBJ
     x x -3
     x y 2.5
     y z -1
     z z 1
ENDATA
