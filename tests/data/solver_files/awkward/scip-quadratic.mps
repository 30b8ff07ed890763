* SCIP STATISTICS
*   Problem name     : model
*   Variables        : 8 (0 binary, 0 integer, 0 implicit integer, 8 continuous)
*   Constraints      : 5
NAME          model
OBJSENSE
  MAX
ROWS
 N  Obj 
 G  st 
 L  a-b 
 L  c[1] 
 L  cap 
 L  c5 
COLUMNS
    NY-LA     Obj                              0  c5                              -1 
    NY-LA     cap                              1 
    gen       c5                               1  Obj                              0 
    gen       st                               1 
    end       Obj                              0  a-b                              1 
    end       c5                               2 
    x[1,2]    a-b                              1  Obj                              0 
    x[1,2]    c5                            0.25 
    2x        Obj                              0  c[1]                             1 
    2x        c5                              -1 
    f         c[1]                            -1  Obj                              0 
    f         c5                               0  cap                              1 
    unused    Obj                              0 
    x8        Obj                              1  c5                               1 
RHS
    RHS       st                             -10  a-b                              4 
    RHS       c[1]                             6  cap                              9 
    RHS       c5                            -7.5 
RANGES
    RANGE     a-b                              3  c[1]                             9 
BOUNDS
 MI Bound     NY-LA                              
 UP Bound     NY-LA                            3 
 MI Bound     gen                                
 UP Bound     gen                             -1 
 FR Bound     end                                
 LO Bound     x[1,2]                          -2 
 UP Bound     x[1,2]                           5 
 PL Bound     2x                                 
 FX Bound     f                                2 
 UP Bound     unused                           5 
 FR Bound     x8                                 
QCMATRIX c5
    gen       gen                          0.125 
    gen       gen                          0.125 
    gen       f                             0.25 
    f         gen                           0.25 
ENDATA