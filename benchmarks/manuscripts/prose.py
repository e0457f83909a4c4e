"""The sentences of a manuscript in English, Portuguese and Spanish. A bar separates alternatives."""

LANGUAGES = ("en", "pt", "es")

# fmt: off
NOUNS = {
    "cdf": ("cumulative distribution function (cdf)|distribution function|cdf",
            "a função de distribuição acumulada", "la función de distribución acumulada"),
    "pdf": ("probability density function (pdf)|density|pdf",
            "a função densidade de probabilidade|a densidade", "la función de densidad|la densidad"),
    "pmf": ("probability mass function|pmf", "a função de probabilidade", "la función de probabilidad"),
    "survival": ("survival function|reliability function",
                 "a função de sobrevivência", "la función de supervivencia"),
    "hazard": ("hazard rate function|failure rate", "a função de risco|a taxa de falha",
               "la función de riesgo|la tasa de fallo"),
    "reversed hazard": ("reversed hazard rate", "a função de risco reversa", "la función de riesgo inversa"),
    "cumulative hazard": ("cumulative hazard function",
                          "a função de risco acumulado", "la función de riesgo acumulado"),
    "quantile": ("quantile function", "a função quantil", "la función cuantil"),
    "median": ("median", "a mediana", "la mediana"),
    "moment": ("$r$th raw moment|$r$-th moment about the origin",
               "a expressão do $r$-ésimo momento", "el momento de orden $r$"),
    "mean": ("mean|expected value", "a média|a esperança", "la media|la esperanza"),
    "variance": ("variance", "a variância", "la varianza"),
    "mgf": ("moment generating function", "a função geradora de momentos",
            "la función generadora de momentos"),
    "pgf": ("probability generating function", "a função geradora de probabilidades",
            "la función generadora de probabilidades"),
    "entropy": ("Rényi entropy", "a entropia de Rényi", "la entropía de Rényi"),
}
SENTENCES = {
    "title": ("The {law} distribution: properties and estimation",
              "A distribuição {law}: propriedades e estimação",
              "La distribución {law}: propiedades y estimación"),
    "introduction": ("Introduction", "Introdução", "Introducción"),
    "model": ("The {law} distribution", "A distribuição {law}", "La distribución {law}"),
    "reliability": ("Reliability measures", "Medidas de confiabilidade", "Medidas de fiabilidad"),
    "quantiles": ("Quantiles", "Quantis", "Cuantiles"),
    "expansions": ("Useful expansions", "Expansões úteis", "Desarrollos útiles"),
    "moments": ("Moments", "Momentos", "Momentos"),
    "entropy heading": ("Entropy", "Entropia", "Entropía"),
    "order statistics": ("Order statistics", "Estatísticas de ordem", "Estadísticos de orden"),
    "estimation": ("Maximum likelihood estimation", "Estimação por máxima verossimilhança",
                   "Estimación por máxima verosimilitud"),
    "comparison": ("Comparison with another model", "Comparação com outro modelo",
                   "Comparación con otro modelo"),
    "family": ("Let ${G}$ be a baseline cdf with density ${g}$. The {law} family has {noun}",
               "Seja ${G}$ uma distribuição de base com densidade ${g}$. Na família {law}, {noun} é",
               "Sea ${G}$ una distribución base con densidad ${g}$. En la familia {law}, {noun} es"),
    "baseline": ("As the baseline we take the {law} distribution, with {noun}",
                 "Tomamos como base a distribuição {law}, para a qual {noun} é",
                 "Tomamos como base la distribución {law}, para la cual {noun} es"),
    "inserted": ("Inserting this baseline in {ref}, the {noun} of a random variable ${X}$ with the {law} "
                 "distribution is",
                 "Substituindo em {ref}, {noun} de uma variável ${X}$ com distribuição {law} é",
                 "Sustituyendo en {ref}, {noun} de una variable ${X}$ con distribución {law} es"),
    "defined": ("A random variable ${X}$ is said to follow the {law} distribution if its {noun} is|"
                "We define the {law} distribution of a random variable ${X}$ by the {noun}",
                "Uma variável aleatória ${X}$ tem distribuição {law} se {noun} é",
                "Una variable aleatoria ${X}$ sigue la distribución {law} si {noun} es"),
    "corresponding": ("The {noun} corresponding to {ref} is|The corresponding {noun} is given by",
                      "Segue de {ref} que {noun} é", "De {ref} se sigue que {noun} es"),
    "stated": ("The {noun} of ${X}$ is given by|For the {law} distribution, the {noun} is|"
               "From {ref}, the {noun} can be written as|After some algebra, the {noun} becomes",
               "Para a distribuição {law}, {noun} é dada por|De {ref}, {noun} de ${X}$ é",
               "Para la distribución {law}, {noun} es|A partir de {ref}, {noun} de ${X}$ resulta"),
    "special": ("Setting ${fixed}$ gives a sub-model with {noun}|When ${fixed}$, the {noun} reduces to",
                "Para ${fixed}$ obtemos um submodelo, e {noun} se reduz a",
                "Para ${fixed}$ se obtiene un submodelo, y {noun} se reduce a"),
    "competitor": ("We compare the new model with the {law} distribution, whose {noun} is",
                   "Comparamos o novo modelo com a distribuição {law}, para a qual {noun} é",
                   "Comparamos el nuevo modelo con la distribución {law}, para la cual {noun} es"),
    "inversion step": ("Setting ${equation}$ and rearranging, we get",
                       "Fazendo ${equation}$ e reordenando, temos",
                       "Haciendo ${equation}$ y despejando, se tiene"),
    "next step": ("and hence|so that", "e portanto", "y por lo tanto"),
    "algebra": ("We shall need the identity|Recall that", "Usaremos a identidade", "Usaremos la identidad"),
    "series": ("Expanding in a power series, the density of ${X}$ can be expressed as",
               "Expandindo em série de potências, a densidade de ${X}$ pode ser escrita como",
               "Desarrollando en serie de potencias, la densidad de ${X}$ se escribe como"),
    "weights": ("Define the weights|In what follows, let", "Defina os pesos", "Definimos los pesos"),
    "order statistic": ("In a random sample of size $n$, the density of the ${m}$th order statistic is",
                        "Numa amostra de tamanho $n$, a densidade da ${m}$-ésima estatística de ordem é",
                        "En una muestra de tamaño $n$, la densidad del estadístico de orden ${m}$ es"),
    "minimum": ("In particular, the smallest observation has density",
                "Em particular, o mínimo tem densidade",
                "En particular, el mínimo tiene densidad"),
    "log-likelihood": ("Let ${sample}$ be a random sample from the {law} distribution. The log-likelihood is",
                       "Seja ${sample}$ uma amostra da distribuição {law}. A log-verossimilhança é",
                       "Sea ${sample}$ una muestra de la distribución {law}. La log-verosimilitud es"),
    "score": ("The score vector has the following components:|Differentiating the log-likelihood, we obtain",
              "As componentes do vetor escore são", "Las componentes del vector score son"),
    "second derivative": ("The observed information needs second derivatives, among them",
                          "A informação observada usa as segundas derivadas, entre elas",
                          "La información observada usa las segundas derivadas, entre ellas"),
    "criterion": ("With $K$ parameters and maximised likelihood $L$, models are ranked by",
                  "Com $K$ parâmetros e verossimilhança máxima $L$, os modelos são ordenados por",
                  "Con $K$ parámetros y verosimilitud máxima $L$, los modelos se ordenan por"),
    "quantile table": ("Quartiles of the {law} distribution", "Quartis da distribuição {law}",
                       "Cuartiles de la distribución {law}"),
    "moment table": ("First two moments of the {law} distribution",
                     "Dois primeiros momentos da distribuição {law}",
                     "Dos primeros momentos de la distribución {law}"),
    "lambert": ("Here $W_{{-1}}$ is the negative branch of the Lambert function.",
                "Aqui $W_{{-1}}$ é o ramo negativo da função de Lambert.",
                "Aquí $W_{{-1}}$ es la rama negativa de la función de Lambert."),
    "above": ("the definition above", "sua definição", "su definición"),
    "where": ("where", "em que|onde", "donde"),
    "for": ("for", "para", "para"),
    "and": ("and", "e", "y"),
}
REMARKS = (
    "Classical lifetime models often fit the centre of a sample well and its tails poorly.|"
    "An extra shape parameter lets the data decide how the risk of failure changes with age.|"
    "Such data arise in engineering, in medicine and in insurance.|"
    "The expressions in this section are easy to evaluate with standard software.|"
    "Flexibility has a price, since the parameters of a larger model are harder to estimate.|"
    "In practice the choice between models should rest on plots as well as on formal criteria.|"
    "Small samples call for some care, because the usual approximations may then be poor.|"
    "We leave censored observations and covariates for future work.",
    "Os modelos clássicos nem sempre descrevem bem as caudas de uma amostra.|"
    "Um parâmetro de forma adicional torna o modelo mais flexível.|"
    "Dados desse tipo surgem na engenharia, na medicina e em seguros.|"
    "As expressões desta seção são fáceis de avaliar numericamente.",
    "Los modelos clásicos no siempre describen bien las colas de una muestra.|"
    "Un parámetro de forma adicional hace más flexible el modelo.|"
    "Datos de este tipo aparecen en ingeniería, en medicina y en seguros.|"
    "Las expresiones de esta sección son fáciles de evaluar numéricamente.",
)
# fmt: on
