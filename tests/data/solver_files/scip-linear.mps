* SCIP STATISTICS
*   Problem name     : sample
*   Variables        : 4 (0 binary, 0 integer, 0 implicit integer, 4 continuous)
*   Constraints      : 4
NAME          sample
OBJSENSE
  MAX
ROWS
 N  Obj 
 L  cap 
 G  low 
 E  tie 
 L  band 
COLUMNS
    x         Obj                              3  band                             1 
    x         tie                              1  cap                              1 
    y         band                            -1  cap                              2 
    y         Obj                           -0.1  low                              1 
    z         Obj                              1  tie                              1 
    z         low                             -1 
    w         Obj                              0  tie                              1 
RHS
    RHS       cap                             10  low                             -3 
    RHS       tie                              1  band                             6 
    RHS       Obj                             -7 
RANGES
    RANGE     band                             8 
BOUNDS
 LO Bound     x                               -1 
 UP Bound     x                                4 
 FR Bound     y                                  
 MI Bound     z                                  
 UP Bound     z                             -0.5 
 FX Bound     w                                2 
ENDATA