global using static Tdrc.Telecontrol.Tests.TestRun;
