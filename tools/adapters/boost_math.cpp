// Boost.Math at its default policy, for c_libraries.py. Each function returns null, or the message
// of the exception that Boost threw.

#include <boost/math/distributions/normal.hpp>
#include <boost/math/special_functions/gamma.hpp>
#include <boost/version.hpp>
#include <string>

template <class Function> static const char *guarded(Function compute) {
    static std::string message;
    try {
        compute();
        return nullptr;
    } catch (const std::exception &error) {
        message = error.what();
        return message.c_str();
    }
}

extern "C" const char *boost_gamma(double a, double x, double *p, double *q) {
    return guarded([=] {
        *p = boost::math::gamma_p(a, x);
        *q = boost::math::gamma_q(a, x);
    });
}

extern "C" const char *boost_ppf(double p, double *x) {
    return guarded([=] { *x = quantile(boost::math::normal(), p); });
}

extern "C" const char *boost_version() { return BOOST_LIB_VERSION; }
