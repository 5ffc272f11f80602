namespace Sluice.Engine.Solving;

/// <summary>A way to solve one kind of problem. Methods for different kinds may share a name.</summary>
internal interface IMethod
{
    string Name { get; }

    /// <summary>The <see cref="Problem.Kind"/> that it solves. It is asked about no other.</summary>
    string Kind { get; }

    /// <summary>The names of the settings that it reads. It is never given the others, and a user who sets one is warned.</summary>
    string[] Uses => Setting.OfRegression;

    /// <summary>Whether it comes before the usual default for a problem.</summary>
    bool IsPreferredFor(Problem problem) => false;

    /// <summary>Why it cannot take the job, as a clause such as "it needs a one-factor model"; null if it can.</summary>
    string? Refusal(Job job);

    /// <summary>Complaints about a job that it can take all the same, to report and not to throw.</summary>
    IEnumerable<ProblemException> Warnings(Job job) => [];

    /// <summary>Checks the job and lays out the work, without doing it. The same job gives the same plan on every machine.</summary>
    Plan Plan(Job job);

    /// <summary>Reads back a policy that this method stored; null if it stores none.</summary>
    IOperator? Open(StoredPolicy policy) => null;
}
