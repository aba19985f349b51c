namespace VecComp.Common;

/// <summary>
/// Something the user gave is wrong. The message is one line that names the file, line or flag and the way out;
/// the programs print it and exit with status 2.
/// </summary>
internal sealed class InputException(string message, Exception? cause = null) : Exception(message, cause);
