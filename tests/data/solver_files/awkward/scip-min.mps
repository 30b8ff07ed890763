* SCIP STATISTICS
*   Problem name     : model
*   Variables        : 7 (0 binary, 0 integer, 0 implicit integer, 7 continuous)
*   Constraints      : 4
NAME          model
OBJSENSE
  MIN
ROWS
 N  Obj 
 G  st 
 L  a-b 
 L  c[1] 
 L  cap 
COLUMNS
    NY-LA     Obj                             -1  cap                              1 
    gen       Obj                              1  st                               1 
    end       a-b                              1  Obj                              2 
    x[1,2]    a-b                              1  Obj                           0.25 
    2x        c[1]                             1  Obj                             -1 
    f         c[1]                            -1  Obj                              0 
    f         cap                              1 
    unused    Obj                              0 
RHS
    RHS       st                             -10  a-b                              4 
    RHS       c[1]                             6  cap                              9 
    RHS       Obj                           -7.5 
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
ENDATA