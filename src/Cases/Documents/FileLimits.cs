namespace Sluice.Cases.Documents;

/// <summary>Sizes far above real use, past which a file is refused before it can exhaust memory.</summary>
internal static class FileLimits
{
    public const int CaseBytes = 8 << 20;
    public const int Depth = 32;

    /// <summary>Values in a case, counting each alias as all that it stands for.</summary>
    public const int Values = 500_000;

    /// <summary>All the data files of one case together.</summary>
    public const int DataBytes = 64 << 20;

    public static CaseException TooLarge(string file, int limit) => new(file, null, null, $"the file is larger than the limit of {limit >> 20} MB.");
}
