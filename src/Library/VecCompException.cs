using System.Globalization;

namespace VecComp.Library;

/// <summary>A call failed. The message is one line that names the cause and the way out.</summary>
public sealed class VecCompException : Exception
{
    private VecCompException(Exception cause)
        : base(cause.Message, cause.InnerException) => IsBadInput = cause is InputException;

    /// <summary>True if a setting, a reading or a file was wrong; false if a sound run could not go on.</summary>
    public bool IsBadInput { get; }

    /// <summary>
    /// Every public call passes through here. The code behind it writes and reads numbers in the current culture, which
    /// in the three programs is always the invariant one.
    /// </summary>
    internal static T Guard<T>(Func<T> work)
    {
        CultureInfo callers = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        try
        {
            return work();
        }
        catch (Exception error) when (error is InputException or RunException)
        {
            throw new VecCompException(error);
        }
        finally
        {
            CultureInfo.CurrentCulture = callers;
        }
    }
}
