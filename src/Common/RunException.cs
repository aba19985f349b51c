namespace VecComp.Common;

/// <summary>
/// A well-formed run could not go on: a radio vanished, the disk filled. The message is one line that names the
/// cause; the programs print it and exit with status 1.
/// </summary>
internal class RunException(string message, Exception? cause = null) : Exception(message, cause);
