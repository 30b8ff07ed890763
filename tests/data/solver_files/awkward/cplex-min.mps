* ENCODING=ISO-8859-1
NAME          
ROWS
 N  obj1    
 G  st      
 G  a-b     
 G  c[1]    
 L  cap     
COLUMNS
    NY-LA     obj1                           -1
    NY-LA     cap                             1
    gen       obj1                            1
    gen       st                              1
    end       obj1                            2
    end       a-b                             1
    x[1,2]    obj1                         0.25
    x[1,2]    a-b                             1
    2x        obj1                           -1
    2x        c[1]                            1
    f         c[1]                           -1
    f         cap                             1
    unused    obj1      0
RHS
    rhs       obj1                         -7.5
    rhs       st                            -10
    rhs       a-b                             1
    rhs       c[1]                           -3
    rhs       cap                             9
RANGES
    rng       a-b                             3
    rng       c[1]                            9
BOUNDS
 MI bnd       NY-LA   
 UP bnd       NY-LA                           3
 MI bnd       gen     
 UP bnd       gen                            -1
 FR bnd       end     
 LO bnd       x[1,2]                         -2
 UP bnd       x[1,2]                          5
 FX bnd       f                               2
 UP bnd       unused                          5
ENDATA
