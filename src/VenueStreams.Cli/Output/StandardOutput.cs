using System.IO.Pipes;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace VenueStreams.Cli;

/// <summary>Opens standard output so that a write fails once the reader has gone. The console's own stream hides a broken pipe.</summary>
internal static class StandardOutput
{
    private const int UnixDescriptor = 1;
    private const int WindowsDevice = -11;

    public static Stream Open()
    {
        try
        {
            var handle = new SafePipeHandle(OperatingSystem.IsWindows() ? GetStdHandle(WindowsDevice) : UnixDescriptor, ownsHandle: false);
            return new AnonymousPipeClientStream(PipeDirection.Out, handle);
        }
        catch (Exception exception) when (exception is IOException or ArgumentException)
        {
            // It is a file or a terminal, whose errors the console's stream does report.
            return Console.OpenStandardOutput();
        }
    }

    [DllImport("kernel32.dll")]
    [DefaultDllImportSearchPaths(DllImportSearchPath.System32)]
    private static extern nint GetStdHandle(int device);
}
