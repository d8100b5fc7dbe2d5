<ParameterList name="Stratimikos">
  <Parameter name="Linear Solver Type" type="string" value="WING"/>
  <ParameterList name="Linear Solver Types">
    <ParameterList name="WING">
      <Parameter name="Solver Type" type="string" value="Pseudo Block GMRES"/>
      <ParameterList name="Solver Types">
        <ParameterList name="Pseudo Block GMRES">
          <Parameter name="Convergence Tolerance" type="double" value="1e-6"/>
          <Parameter name="Implicit Residual Scaling" type="string" value="Norm of RHS"/>
        </ParameterList>
      </ParameterList>
      <ParameterList name="VerboseObject">
        <Parameter name="Verbosity Level" type="string" value="none"/>
      </ParameterList>
    </ParameterList>
  </ParameterList>
  <Parameter name="Preconditioner Type" type="string" value="Teko"/>
  <ParameterList name="Preconditioner Types">
    <ParameterList name="Teko">
      <Parameter name="Inverse Type" type="string" value="SIMPLE"/>
      <ParameterList name="Inverse Factory Library">
        <ParameterList name="SIMPLE">
          <Parameter name="Type" type="string" value="NS SIMPLE"/>
          <Parameter name="Inverse Type" type="string" value="ILU"/>
        </ParameterList>
        <ParameterList name="ILU">
          <Parameter name="Type" type="string" value="Ifpack2"/>
          <Parameter name="Prec Type" type="string" value="RILUK"/>
        </ParameterList>
      </ParameterList>
    </ParameterList>
  </ParameterList>
</ParameterList>
