<ParameterList name="Stratimikos">
  <Parameter name="Linear Solver Type" type="string" value="WING"/>
  <ParameterList name="Linear Solver Types">
    <ParameterList name="WING">
      <Parameter name="Solver Type" type="string" value="Pseudo Block GMRES"/>
      <ParameterList name="Initial Guess">
        <Parameter name="Window Size" type="int" value="16"/>
      </ParameterList>
    </ParameterList>
  </ParameterList>
  <Parameter name="Preconditioner Type" type="string" value="Ifpack2"/>
  <ParameterList name="Preconditioner Types">
    <ParameterList name="Ifpack2">
      <Parameter name="Prec Type" type="string" value="RILUK"/>
    </ParameterList>
  </ParameterList>
</ParameterList>
