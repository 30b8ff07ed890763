*SENSE:Minimize
NAME          model
ROWS
 N  OBJ
 G  st_lo
 G  a_b_lo
 L  a_b_up
 G  c_1__lo
 L  c_1__up
 L  cap_up
COLUMNS
    2x        c_1__lo    1.000000000000e+00
    2x        c_1__up    1.000000000000e+00
    2x        OBJ       -1.000000000000e+00
    NY_LA     cap_up     1.000000000000e+00
    NY_LA     OBJ       -1.000000000000e+00
    end       a_b_lo     1.000000000000e+00
    end       a_b_up     1.000000000000e+00
    end       OBJ        2.000000000000e+00
    f         c_1__lo   -1.000000000000e+00
    f         c_1__up   -1.000000000000e+00
    f         cap_up     1.000000000000e+00
    gen       st_lo      1.000000000000e+00
    gen       OBJ        1.000000000000e+00
    x_1,2_    a_b_lo     1.000000000000e+00
    x_1,2_    a_b_up     1.000000000000e+00
    x_1,2_    OBJ        2.500000000000e-01
RHS
    RHS       st_lo     -1.000000000000e+01
    RHS       a_b_lo     1.000000000000e+00
    RHS       a_b_up     4.000000000000e+00
    RHS       c_1__lo   -3.000000000000e+00
    RHS       c_1__up    6.000000000000e+00
    RHS       cap_up     9.000000000000e+00
BOUNDS
 MI BND       NY_LA   
 UP BND       NY_LA      3.000000000000e+00
 FR BND       end     
 FX BND       f          2.000000000000e+00
 MI BND       gen     
 UP BND       gen       -1.000000000000e+00
 LO BND       x_1,2_    -2.000000000000e+00
 UP BND       x_1,2_     5.000000000000e+00
ENDATA
