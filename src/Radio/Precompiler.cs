using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace VecComp.Radio;

/// <summary>
/// JIT warm-up for code that cannot be tried out, because it would transmit. Compiling it and binding its native calls
/// on first use would make the first burst late.
/// </summary>
internal static class Precompiler
{
    private const BindingFlags Declared = BindingFlags.DeclaredOnly | BindingFlags.Public | BindingFlags.NonPublic
        | BindingFlags.Static | BindingFlags.Instance;

    public static void Prepare(params ReadOnlySpan<Type> types)
    {
        foreach (Type type in types)
        {
            foreach (MethodBase method in type.GetMembers(Declared).OfType<MethodBase>())
            {
                if (method.Attributes.HasFlag(MethodAttributes.PinvokeImpl))
                    Marshal.Prelink((MethodInfo)method);
                else if (!method.ContainsGenericParameters)
                    RuntimeHelpers.PrepareMethod(method.MethodHandle);
            }
        }
    }
}
