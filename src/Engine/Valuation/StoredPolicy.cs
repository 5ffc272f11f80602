namespace Sluice.Engine.Valuation;

/// <summary>
/// A fitted policy as plain data: the job, with its settings filled in, and named arrays of rows that its method can read back.
/// </summary>
internal sealed record StoredPolicy(Job Job, IReadOnlyDictionary<string, double[][]> Arrays);
