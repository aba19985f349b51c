namespace VecComp.Radio.Profiles;

/// <summary>The drivers whose ways are known. Any other is driven as a USRP without a digital mixer.</summary>
internal enum DriverKind
{
    Other,
    Uhd,
    LimeSuite,
    LimeSuiteNg,
    BladeRf,
}
